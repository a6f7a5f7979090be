import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.libelektra.*;

public class Format implements Plugin {
  public int get(KeySet keys, Key parent) throws IOException {
    if (parent.getName().equals(PROCESS_CONTRACT_ROOT)) {
      keys.append(Key.create(PROCESS_CONTRACT_ROOT + "/infos/placements", "getstorage setstorage"));
      return STATUS_SUCCESS;
    }
    for (String line : Files.readAllLines(Path.of(parent.getString()))) {
      String[] words = line.split(" ", 2);
      keys.append(Key.create(parent.getName(), words[1]).addBaseName(words[0]));
    }
    return STATUS_SUCCESS;
  }

  public int set(KeySet keys, Key parent) throws IOException {
    StringBuilder text = new StringBuilder();
    for (Key key : keys) text.append(key.getBaseName() + " " + key.getString() + "\n");
    Files.writeString(Path.of(parent.getString()), text);
    return STATUS_SUCCESS;
  }
}

import org.libelektra.*;

public class Rebuild implements Plugin {
  public int get(KeySet keys, Key parent) {
    int position = 0;
    for (Key old : keys.cut(parent)) {
      Key key = Key.create(old.getName(), Key.create("meta:/position", position++));
      if (old.isNull()) key.setNull();
      else if (old.isBinary()) key.setBinary(old.getBinary());
      else key.setString(old.getString());
      for (ReadableKey entry : old) key.setMeta(entry.getName(), entry.getString());
      if (old.isDirectlyBelow(parent)) key.setName(parent.getName()).addBaseName(old.getBaseName());
      keys.append(key.setMeta("basename", old.getBaseName()).dup());
    }
    return STATUS_SUCCESS;
  }
}

package example;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.libelektra.*;

public class Filter implements Plugin {
  private Path log;

  public int open(KeySet config, Key errorKey) {
    config.lookup("/log").ifPresent(key -> log = Path.of(key.getString()));
    return STATUS_SUCCESS;
  }

  private static void reverse(Key key) {
    if (key.getMeta("reverse").isPresent()) key.setString(new StringBuilder(key.getString()).reverse().toString());
  }

  public int get(KeySet keys, Key parent) {
    for (Key key : keys) {
      reverse(key);
      if (key.getMeta("deprecated").isPresent()) parent.addWarning(ErrorCode.VALIDATION_SEMANTIC, "It is deprecated", key);
    }
    return STATUS_SUCCESS;
  }

  public int set(KeySet keys, Key parent) throws Exception {
    for (Key key : keys) {
      reverse(key);
      switch (key.getString()) {
        case "bad":
          parent.setError(ErrorCode.VALIDATION_SYNTACTIC, "It is bad", key);
          return STATUS_ERROR;
        case "throw":
          throw new IllegalStateException("on request");
        case "exit":
          System.exit(3);
        case "print":
          System.out.println("one");
          new ProcessBuilder("echo", "two").start().getInputStream().transferTo(System.out);
      }
    }
    return STATUS_SUCCESS;
  }

  public int error(KeySet keys, Key parent) {
    try {
      Files.writeString(log, "rollback of " + parent.getName());
    } catch (IOException error) {
      throw new UncheckedIOException(error);
    }
    return STATUS_SUCCESS;
  }

  public int close(Key parent) {
    throw new UnsupportedOperationException();
  }
}

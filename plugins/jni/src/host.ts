import { KEY_CLASSES } from "./key-classes.js";
import { PLUGIN_CLASSES } from "./plugin-classes.js";

const HEADER =
  "package org.libelektra; import java.io.*; import java.nio.*; import java.nio.charset.*; import java.util.*; import java.util.regex.*;";

const HOST = String.raw`
/** Speaks ELEKTRA_PROCESS v1 for the class that its argument names. */
final class Host {
  private static final List<String> OPERATIONS = List.of("open", "get", "set", "error", "close");
  private static final InputStream requests = new BufferedInputStream(new FileInputStream(FileDescriptor.in));
  private static final OutputStream answers = new BufferedOutputStream(new FileOutputStream(FileDescriptor.out));
  private static String className;
  private static Plugin plugin;

  public static void main(String[] arguments) throws IOException {
    className = arguments[0];
    System.setIn(InputStream.nullInputStream());
    System.setOut(System.err);
    readLine();
    KeySet contract = KeySet.create();
    for (String name : OPERATIONS) contract.append(Key.create("system:/elektra/modules/process/exports/has/" + name, "1"));
    writeLine("ELEKTRA_PROCESS ACK v1\njava");
    writeKeys(contract);
    answers.flush();
    for (String operation; OPERATIONS.contains(operation = readLine()); answers.flush()) {
      Key parent = readKeys().at(0);
      KeySet keys = operation.equals("close") ? null : readKeys();
      writeLine(succeeds(operation, parent, keys) ? "success" : "error");
      writeKeys(List.of(parent));
      if (keys != null && !operation.equals("open")) writeKeys(keys);
    }
    // The plugin may have started threads.
    System.exit(0);
  }

  private static boolean succeeds(String operation, Key parent, KeySet keys) {
    try {
      return call(operation, parent, keys) != Plugin.STATUS_ERROR;
    } catch (Exception | LinkageError | AssertionError | StackOverflowError thrown) {
      Throwable error = thrown instanceof ReflectiveOperationException && thrown.getCause() != null ? thrown.getCause() : thrown;
      StackTraceElement[] trace = error.getStackTrace();
      // libelektra's plugins throw this for what they do not implement. From deeper code it is a real failure.
      if (plugin != null && error instanceof UnsupportedOperationException && trace.length > 0 && trace[0].getMethodName().equals(operation)) return true;
      String place = Arrays.stream(trace).filter(frame -> frame.getClassName().startsWith(className))
          .map(frame -> frame.getFileName() + ":" + frame.getLineNumber()).findFirst().orElse(className);
      parent.setError(plugin == null ? ErrorCode.INSTALLATION : ErrorCode.PLUGIN_MISBEHAVIOR, error + " (" + place + ")");
      return false;
    }
  }

  private static int call(String operation, Key parent, KeySet keys) throws Exception {
    switch (operation) {
      case "open":
        plugin = (Plugin) Class.forName(className).getConstructor().newInstance();
        return plugin.open(keys, parent);
      case "get": return plugin.get(keys, parent);
      case "set": return plugin.set(keys, parent);
      case "error": return plugin.error(keys, parent);
      default: return plugin.close(parent);
    }
  }

  private static String readLine() throws IOException {
    StringBuilder line = new StringBuilder();
    for (int next; (next = requests.read()) != '\n' && next != -1; ) line.append((char) next);
    return line.toString();
  }

  private static byte[] readField(String size) throws IOException {
    byte[] field = requests.readNBytes(Integer.parseInt(size));
    requests.read();
    return field;
  }

  private static KeySet readKeys() throws IOException {
    KeySet keys = KeySet.create();
    Key key = null;
    readLine();
    for (String line; !(line = readLine()).equals("$end"); ) {
      String[] words = line.split(" ");
      String name = Text.decode(readField(words[words.length - 2]));
      byte[] value = readField(words[words.length - 1]);
      if (words[0].equals("$key")) {
        keys.append(key = Key.create(name, words[1].equals("binary") ? value : Text.decode(value)));
        continue;
      }
      boolean isMark = name.equals("binary") && key.isBinary();
      if (isMark && key.value.length == 0) key.setNull();
      if (!isMark || value.length > 0) key.setMeta(name, Text.decode(value));
    }
    return keys;
  }

  private static void writeLine(String line) throws IOException {
    answers.write(Text.encode(line + "\n"));
  }

  private static void writeEntry(String command, String name, byte[] value) throws IOException {
    writeLine("$" + command + " " + Text.encode(name).length + " " + value.length + "\n" + name);
    answers.write(value);
    answers.write('\n');
  }

  private static void writeKeys(Iterable<Key> keys) throws IOException {
    writeLine("kdbOpen 2");
    for (Key key : keys) {
      writeEntry(key.isBinary() ? "key binary" : "key string", key.getName(), key.getBinary());
      if (key.isNull()) writeEntry("meta", "binary", new byte[0]);
      for (Map.Entry<String, String> entry : key.entries.entrySet()) writeEntry("meta", entry.getKey(), Text.encode(entry.getValue()));
    }
    writeLine("$end");
  }
}`;

export const HOST_CLASS = "org.libelektra.Host";

/** The host and its classes, by path. */
export function hostSources(): [file: string, source: string][] {
  const classes = { ...KEY_CLASSES, ...PLUGIN_CLASSES, Host: HOST };
  return Object.entries(classes).map(([name, source]) => [`org/libelektra/${name}.java`, HEADER + source]);
}

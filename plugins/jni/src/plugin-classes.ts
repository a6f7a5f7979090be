/** The sources of the other classes that a plugin sees. Their signatures are those of libelektra's binding. */
export const PLUGIN_CLASSES: Readonly<Record<string, string>> = {
  KeySet: String.raw`
public class KeySet extends AbstractSet<Key> {
  private final TreeMap<String, Key> keys = new TreeMap<>();

  public static KeySet create() { return new KeySet(); }
  public static KeySet create(int size, Key... keys) { return create(keys); }

  public static KeySet create(Key... keys) {
    KeySet set = new KeySet();
    Collections.addAll(set, keys);
    return set;
  }

  public KeySet dup() { return create().append(this); }

  public KeySet append(Key key) {
    add(key);
    return this;
  }

  public KeySet append(KeySet others) {
    keys.putAll(others.keys);
    return this;
  }

  public Optional<Key> lookup(Key key) { return lookup(key.getName()); }

  public Optional<Key> lookup(String name) {
    List<String> prefixes = name.startsWith("/") ? List.of("proc:", "dir:", "user:", "system:", "default:", "") : List.of("");
    return prefixes.stream().map(prefix -> keys.get(Key.create(prefix + name).order())).filter(Objects::nonNull).findFirst();
  }

  public Optional<Key> remove(ReadableKey key) { return remove(key.getName()); }
  public Optional<Key> remove(String name) { return lookup(name).map(key -> keys.remove(key.order())); }

  public KeySet cut(Key parent) {
    KeySet taken = create();
    keys.values().removeIf(key -> key.isBelowOrSame(parent) && taken.add(key));
    return taken;
  }

  public Key at(int position) { return new ArrayList<>(keys.values()).get(position); }

  @Override public boolean add(Key key) { return keys.put(key.order(), key) == null; }
  @Override public int size() { return keys.size(); }
  @Override public Iterator<Key> iterator() { return keys.values().iterator(); }
}`,

  Plugin: String.raw`
public interface Plugin {
  String JNI_MODULE_CONTRACT_ROOT = "system:/elektra/modules/jni";
  String PROCESS_CONTRACT_ROOT = "system:/elektra/modules/java";
  int STATUS_ERROR = -1, STATUS_NO_UPDATE = 0, STATUS_SUCCESS = 1;

  default String getName() { return getClass().getSimpleName(); }
  default int open(KeySet config, Key errorKey) { return STATUS_NO_UPDATE; }
  default int get(KeySet keys, Key parentKey) throws Exception { return STATUS_NO_UPDATE; }
  default int set(KeySet keys, Key parentKey) throws Exception { return STATUS_NO_UPDATE; }
  default int error(KeySet keys, Key parentKey) { return STATUS_NO_UPDATE; }
  default int close(Key parentKey) { return STATUS_NO_UPDATE; }
}`,

  KDBException: String.raw`
/** Plugins for libelektra declare that they throw it. */
public abstract class KDBException extends Exception {}`,

  ErrorCode: String.raw`
public enum ErrorCode {
  RESOURCE("C01100"), OUT_OF_MEMORY("C01110"), INSTALLATION("C01200"), INTERNAL("C01310"), INTERFACE("C01320"),
  PLUGIN_MISBEHAVIOR("C01330"), CONFLICTING_STATE("C02000"), VALIDATION_SYNTACTIC("C03100"), VALIDATION_SEMANTIC("C03200");

  private final String number;

  ErrorCode(String number) { this.number = number; }

  public String getNumber() { return number; }
}`,
};

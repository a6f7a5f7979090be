/** The sources of `ReadableKey` and `Key`. Their signatures are those of libelektra's binding. */
export const KEY_CLASSES: Readonly<Record<string, string>> = {
  ReadableKey: String.raw`
public class ReadableKey implements Comparable<ReadableKey> {
  static final List<String> NAMESPACES = List.of("", "meta:", "spec:", "proc:", "dir:", "user:", "system:", "default:");
  private static final Pattern PART = Pattern.compile("(?:\\\\.|[^/\\\\]++)++", Pattern.DOTALL);

  String namespace;
  /** Escaped. */
  List<String> parts;
  /** Null for a key without a value. */
  byte[] value = {};
  boolean isBinary;
  final Map<String, String> entries = new HashMap<>();

  ReadableKey(String name) { rename(name); }

  final void rename(String name) {
    int slash = name.indexOf('/');
    if (slash == -1 || !NAMESPACES.contains(name.substring(0, slash))) throw new IllegalArgumentException("\"" + name + "\" is not a key name");
    namespace = name.substring(0, slash);
    parts = new ArrayList<>();
    PART.matcher(name.substring(slash)).results().map(MatchResult::group).forEach(part ->
        parts.add(part.matches("#[1-9]\\d+") ? "#" + "_".repeat(part.length() - 2) + part.substring(1) : part));
  }

  private static String unescape(String part) { return part.equals("%") ? "" : part.indexOf('\\') == -1 ? part : part.replaceAll("\\\\(.)", "$1"); }

  public String getName() { return namespace + "/" + String.join("/", parts); }
  public int getNameSize() { return Text.encode(getName()).length + 1; }
  public String getBaseName() { return parts.isEmpty() ? "" : unescape(parts.get(parts.size() - 1)); }
  public boolean isBinary() { return isBinary; }
  public boolean isString() { return !isBinary; }
  public boolean isNull() { return value == null; }

  public String getString() {
    if (isBinary && value != null) throw new IllegalStateException(getName() + " holds bytes, not text");
    return value == null ? "" : Text.decode(value);
  }

  public boolean getBoolean() { return getString().equals("1"); }
  public int getInt() { return Integer.parseInt(getString()); }
  public long getLong() { return Long.parseLong(getString()); }
  public double getDouble() { return Double.parseDouble(getString()); }

  public boolean isBelowOrSame(ReadableKey other) {
    boolean isComparable = namespace.equals(other.namespace) || namespace.isEmpty() || other.namespace.isEmpty();
    return isComparable && parts.size() >= other.parts.size() && parts.subList(0, other.parts.size()).equals(other.parts);
  }

  public boolean isBelow(ReadableKey other) { return isBelowOrSame(other) && parts.size() > other.parts.size(); }
  public boolean isDirectlyBelow(ReadableKey other) { return isBelowOrSame(other) && parts.size() == other.parts.size() + 1; }

  public Key dup() {
    Key copy = Key.create(getName());
    copy.value = value;
    copy.isBinary = isBinary;
    copy.entries.putAll(entries);
    return copy;
  }

  /** Sorts as the key does: one character for each byte of the parts. */
  final String order() {
    StringBuilder order = new StringBuilder().append(NAMESPACES.indexOf(namespace));
    for (String part : parts) order.append('\0').append(new String(Text.encode(unescape(part)), StandardCharsets.ISO_8859_1));
    return order.toString();
  }

  @Override public int compareTo(ReadableKey other) { return order().compareTo(other.order()); }
  @Override public boolean equals(Object other) { return other instanceof ReadableKey && getName().equals(other.toString()); }
  @Override public int hashCode() { return getName().hashCode(); }
  @Override public String toString() { return getName(); }
}`,

  Key: String.raw`
public final class Key extends ReadableKey implements Iterable<ReadableKey> {
  private int warnings;

  private Key(String name) { super(name); }

  public static Key create() { return new Key("/"); }
  public static Key create(String name, Key... meta) { return create(name, "", meta); }

  public static Key create(String name, Object value, Key... meta) {
    Key key = new Key(name);
    if (value instanceof byte[]) key.setBinary((byte[]) value);
    else if (value != null) key.setString(value.toString());
    for (Key entry : meta) key.setMeta(entry.getName(), entry.getString());
    return key;
  }

  private Key store(byte[] bytes, boolean areBinary) {
    value = bytes;
    isBinary = areBinary;
    return this;
  }

  public byte[] getBinary() { return value == null ? new byte[0] : value.clone(); }
  public Key setBinary(byte[] bytes) { return store(bytes.clone(), true); }
  public Key setNull() { return store(null, true); }
  public Key setString(String text) { return store(Text.encode(text), false); }
  public Key setBoolean(boolean truth) { return setString(truth ? "1" : "0"); }
  public Key setInt(int number) { return setString(Integer.toString(number)); }
  public Key setLong(long number) { return setString(Long.toString(number)); }
  public Key setDouble(double number) { return setString(Double.toString(number)); }

  public Key setName(String name) {
    rename(name);
    return this;
  }

  public Key addBaseName(String part) {
    boolean isReserved = part.matches("\\.\\.?|%|#[1-9]\\d+");
    parts.add(part.isEmpty() ? "%" : isReserved ? "\\" + part : part.replace("\\", "\\\\").replace("/", "\\/"));
    return this;
  }

  private static String metaName(String name) { return new Key(name.startsWith("meta:/") ? name : "meta:/" + name).getName(); }

  public Optional<ReadableKey> getMeta(String name) {
    return Optional.ofNullable(entries.get(metaName(name))).map(text -> create(metaName(name), text));
  }

  public Key setMeta(String name, String text) {
    entries.compute(metaName(name), (entry, old) -> text);
    return this;
  }

  public Key removeMeta(String name) { return setMeta(name, null); }

  public KeySet meta() {
    KeySet all = KeySet.create();
    entries.forEach((name, text) -> all.append(create(name, text)));
    return all;
  }

  @Override public Iterator<ReadableKey> iterator() { return new ArrayList<ReadableKey>(meta()).iterator(); }

  private Key report(String at, ErrorCode code, String reason, ReadableKey about) {
    return setMeta(at + "/number", code.getNumber()).setMeta(at + "/reason", reason).setMeta(at + "/key", Objects.toString(about, null));
  }

  public Key setError(ErrorCode code, String reason) { return setError(code, reason, null); }
  public Key setError(ErrorCode code, String reason, ReadableKey about) { return report("error", code, reason, about); }
  public Key addWarning(ErrorCode code, String reason) { return addWarning(code, reason, null); }
  public Key addWarning(ErrorCode code, String reason, ReadableKey about) { return report("warnings/#" + warnings++, code, reason, about); }
}`,

  Text: String.raw`
/** UTF-8 without loss: a byte that is no part of a character becomes a lone surrogate, U+DC80 to U+DCFF. */
final class Text {
  static String decode(byte[] bytes) {
    ByteBuffer in = ByteBuffer.wrap(bytes);
    CharBuffer out = CharBuffer.allocate(bytes.length);
    CharsetDecoder decoder = StandardCharsets.UTF_8.newDecoder();
    while (decoder.decode(in, out, true).isError()) out.put((char) (0xdc00 + (in.get() & 0xff)));
    return out.flip().toString();
  }

  static byte[] encode(String text) {
    CharBuffer in = CharBuffer.wrap(text);
    ByteBuffer out = ByteBuffer.allocate(3 * text.length());
    CharsetEncoder encoder = StandardCharsets.UTF_8.newEncoder();
    while (encoder.encode(in, out, true).isError()) out.put((byte) in.get());
    return Arrays.copyOf(out.array(), out.position());
  }
}`,
};

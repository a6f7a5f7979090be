import { ElektraError, ErrorCode } from "../errors.js";
import { escapePart, invalidName, isCanonical, splitName } from "./escaping.js";
import { type Namespace, namespaceOf, NAMESPACES, PREFIXES } from "./namespace.js";
import { compareEscaped, compareParts, isPlainName, isPlainPath } from "./order.js";

function prefixOf(namespace: Namespace): string {
  if (NAMESPACES.includes(namespace)) return PREFIXES[namespace];
  throw invalidName(`${namespace}:/`, `the namespaces are ${NAMESPACES.join(", ")}`);
}

/** The immutable name of a key: a namespace and a list of parts. */
export class KeyName {
  /** `cascading` for a name that starts with `/`. */
  readonly namespace: Namespace;
  private readonly text: string;
  #parts: readonly string[] | undefined;
  /** False if that is not known. */
  readonly #isPlain: boolean;

  private constructor(namespace: Namespace, text: string, isPlain = false) {
    this.namespace = namespace;
    this.text = text;
    this.#isPlain = isPlain;
  }

  /** Reads an escaped name such as `user:/sw/app/#10`. Throws C03100 if it is not valid. */
  static parse(name: string | KeyName): KeyName {
    if (name instanceof KeyName) return name;
    const namespace = typeof name === "string" ? namespaceOf(name) : undefined;
    if (namespace === undefined) {
      throw invalidName(name, "it must start with /, spec:/, proc:/, dir:/, user:/, system:/, default:/ or meta:/");
    }
    if (isPlainName(name)) return new KeyName(namespace, name, true);
    if (isCanonical(name)) return new KeyName(namespace, name);
    return KeyName.of(namespace, splitName(name, PREFIXES[namespace].length));
  }

  /** Makes a name from unescaped parts. No part may hold NUL, and a lone part may not be empty. */
  static of(namespace: Namespace, parts: readonly string[] = []): KeyName {
    const text = `${prefixOf(namespace)}/${parts.map(escapePart).join("/")}`;
    if (text.includes("\0")) throw invalidName(text, "it holds a NUL character");
    if (parts.length === 1 && parts[0] === "") throw invalidName(text, "its only part is empty");
    return new KeyName(namespace, text);
  }

  /** The unescaped parts. A namespace's root has none. */
  get parts(): readonly string[] {
    if (this.#parts) return this.#parts;
    const { text } = this;
    const start = PREFIXES[this.namespace].length;
    const isLiteral = text.length > start + 1 && !text.includes("\\") && !text.includes("%");
    return (this.#parts = Object.freeze(isLiteral ? text.slice(start + 1).split("/") : splitName(text, start)));
  }

  /** The last part, unescaped; empty for a root. */
  get baseName(): string {
    return this.#isPlain ? this.text.slice(this.text.lastIndexOf("/") + 1) : (this.parts.at(-1) ?? "");
  }

  /** The name one level down. `part` is taken literally, so `child("a/b")` adds one part. */
  child(part: string): KeyName {
    if (this.#isPlain && !part.includes("/") && isPlainPath(part))
      return new KeyName(this.namespace, `${this.text}/${part}`, true);
    if ((part === "" && this.isRoot()) || part.includes("\0")) return KeyName.of(this.namespace, [...this.parts, part]);
    return new KeyName(this.namespace, this.text + (this.isRoot() ? "" : "/") + escapePart(part));
  }

  /** The name that an escaped path leads to from here, so `join("a/b")` adds two parts. */
  join(path: string): KeyName {
    const text = this.isRoot() ? this.text + path : `${this.text}/${path}`;
    if ((this.#isPlain || this.isRoot()) && isPlainPath(path)) return new KeyName(this.namespace, text, true);
    return isCanonical(text) ? new KeyName(this.namespace, text) : KeyName.parse(text);
  }

  /** The name one level up. A root is its own parent. */
  parent(): KeyName {
    const parts = this.parts.slice(0, -1);
    return KeyName.of(this.namespace, parts.length === 1 && parts[0] === "" ? [] : parts);
  }

  /** The same parts in another namespace. */
  withNamespace(namespace: Namespace): KeyName {
    if (namespace === this.namespace) return this;
    return new KeyName(
      namespace,
      prefixOf(namespace) + this.text.slice(PREFIXES[this.namespace].length),
      this.#isPlain,
    );
  }

  /** The escaped path from `parent` to this name, which `parent.join` undoes. Throws unless `parent` contains it. */
  relativeTo(parent: string | KeyName): string {
    const from = KeyName.parse(parent);
    if (!from.contains(this)) {
      throw new ElektraError(ErrorCode.Interface, `${this.text} is not below ${from.text}`, {
        module: "core",
        key: this.text,
      });
    }
    return this.text.slice(PREFIXES[this.namespace].length + from.pathLength() + (from.isRoot() ? 0 : 1));
  }

  /** Whether `other` is this name or below it. A cascading name contains its path in every namespace. */
  contains(other: string | KeyName): boolean {
    const name = typeof other === "string" ? KeyName.parse(other) : other;
    if (this.namespace !== name.namespace && this.namespace !== "cascading") return false;
    const start = this.namespace === name.namespace ? 0 : PREFIXES[name.namespace].length;
    if (!name.text.startsWith(this.text, start)) return false;
    const end = start + this.text.length;
    return end === name.text.length || name.text[end] === "/" || this.isRoot();
  }

  /** Whether `other` contains this name and is shorter. */
  isBelow(other: string | KeyName): boolean {
    const parent = KeyName.parse(other);
    return parent.contains(this) && this.pathLength() > parent.pathLength();
  }

  /** Whether namespace and parts are the same. */
  equals(other: string | KeyName): boolean {
    return this.text === KeyName.parse(other).text;
  }

  /** -1, 0 or 1: by namespace, then by the UTF-8 bytes of each part. */
  compare(other: string | KeyName): number {
    const name = typeof other === "string" ? KeyName.parse(other) : other;
    if (name === this) return 0;
    if (this.#isPlain && name.#isPlain && this.namespace === name.namespace)
      return this.text < name.text ? -1 : this.text === name.text ? 0 : 1;
    return Math.sign(
      this.namespace === name.namespace
        ? (compareEscaped(this.text, name.text) ?? compareParts(this.parts, name.parts))
        : NAMESPACES.indexOf(this.namespace) - NAMESPACES.indexOf(name.namespace),
    );
  }

  /** The canonical escaped name. */
  toString(): string {
    return this.text;
  }

  /** The canonical escaped name. */
  toJSON(): string {
    return this.text;
  }

  private pathLength(): number {
    return this.text.length - PREFIXES[this.namespace].length;
  }

  private isRoot(): boolean {
    return this.pathLength() === 1;
  }
}

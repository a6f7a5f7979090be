import type { Key, KeySet } from "@elektra/core";
import { type KeyTree, keyTree } from "@elektra/core/format";
import type { Edit, WriteContext } from "@elektra/core/plugin";
import { type Account, accountNamer, type Field, FIELDS, ID, type Index, isId, keysOf } from "./accounts.js";
import type { AccountLine } from "./read.js";

type Context = WriteContext<string, AccountLine[], Index>;

/** An empty password would let anyone in, so a missing one locks the account. */
const DEFAULTS: Partial<Record<Field, string>> = { passwd: "*", gecos: "", home: "", shell: "" };

export function write(keys: KeySet, context: Context): Edit[] {
  const { parent, state: index, document: lines, content, changes, expected } = context;
  for (const { after } of changes) if (after) checkKey(after, context);
  const root = keyTree(keys, context);
  const changed = new Set(root.changedParts());
  const nameOf = accountNamer(parent, index);
  const edits: Edit[] = [];
  expected.cut(parent);

  for (const line of lines) {
    const { name, start, next, indent } = line;
    const account = changed.delete(name.baseName) ? accountOf(root.child(name.baseName), context) : line.account;
    if (account) expected.append(keysOf(nameOf(account), account, index));
    if (!account) edits.push({ start, end: next, text: "" });
    else if (account !== line.account)
      edits.push({ start: start + indent.length, end: next - 1, text: account.join(":") });
  }

  // Local accounts precede the lines for NIS, which end a file.
  const end = lines.at(-1)?.next ?? content.length;
  // As keys, :10 would precede :2.
  const count = (part: string): number => Number(part.split(":")[1] ?? 1);
  for (const part of [...changed].sort((a, b) => count(a) - count(b))) {
    const account = accountOf(root.child(part), context) as Account;
    const name = nameOf(account);
    if (name.baseName !== part) context.refuse(parent.child(part), `would be read as ${name.toString()}. Name it so`);
    expected.append(keysOf(name, account, index));
    edits.push({ start: end, end, text: `${account.join(":")}\n` });
  }
  return edits;
}

function checkKey(key: Key, { parent, state: index, refuse }: Context): void {
  const [part, ...deeper] = key.name.parts.slice(parent.parts.length + 1);
  if (key.value instanceof Uint8Array) refuse(key, "holds bytes, but passwd holds text");
  if (part === undefined) {
    if (key.text !== "") refuse(key, "only groups other keys, and cannot have a value");
  } else if (part === index || deeper.length > 0 || !FIELDS.some((field) => field === part)) {
    refuse(key, `is not a field of an account. Those are ${FIELDS.filter((field) => field !== index).join(", ")}`);
  }
}

/** Undefined if none of its keys is left. */
function accountOf(tree: KeyTree, { state: index, changes, refuse }: Context): Account | undefined {
  if (!tree.key && !tree.hasChildren) return undefined;
  if (!tree.key && tree.keyChanged && changes.length === 1) {
    refuse(tree.name, "is an account that still has fields. Remove them with it");
  }
  return FIELDS.map((field) => {
    const branch = field === index ? tree : tree.child(field);
    const value = field === index ? tree.name.baseName.replace(/:\d+$/, "") : (branch.key?.text ?? DEFAULTS[field]);
    if (value === undefined) {
      return refuse(branch.name, "is missing. An account needs a name, a uid and a gid, so set or remove them at once");
    }
    const fault = branch.keyChanged || field === index ? faultOf(field, value) : undefined;
    return fault === undefined ? value : refuse(branch.key ?? branch.name, fault);
  });
}

function faultOf(field: Field, value: string): string | undefined {
  if (/[:\r\n\0]/.test(value)) return "holds a colon, a line break or NUL, which would end its field";
  if (isId(field) && !ID.test(value)) return `must be a whole number, because it is a ${field}`;
  if (field === "name" && /^(?:$|[\s#+-])/.test(value)) {
    return "is a user's name, which cannot be empty or start with a space, #, + or -";
  }
  return undefined;
}

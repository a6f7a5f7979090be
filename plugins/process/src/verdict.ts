import { ElektraError, ErrorCode, KeyName, type KeySet } from "@elektra/core";
import { bytesToText } from "@elektra/core/format";
import { isSecret, type Source } from "@elektra/core/plugin";
import type { Answer } from "./protocol.js";
import type { Settings } from "./settings.js";

/** What a call was about. */
export interface Occasion {
  readonly warn: (warning: ElektraError) => void;
  readonly keys?: KeySet;
  readonly source?: Source;
}

/** Children quote values in their messages, and know nothing of secrets. */
function withoutSecrets(reason: string, { keys, source }: Occasion, answer: Answer): string {
  const secrets = [...(keys ?? []), ...(answer.keys ?? [])]
    .filter((key) => source?.secret === true || isSecret(key))
    .map(({ value }) => (value instanceof Uint8Array ? bytesToText(value) : (value ?? "")))
    .filter((secret) => secret !== "")
    .sort((a, b) => b.length - a.length);
  return secrets.reduce((text, secret) => text.replaceAll(secret, "•••"), reason);
}

function keyNamed(name: string | undefined): KeyName | undefined {
  try {
    return name === undefined ? undefined : KeyName.parse(name);
  } catch {
    return undefined;
  }
}

/** Passes on the warnings of an answer, and throws its error. */
export function heed(answer: Answer, { module, subject }: Settings, occasion: Occasion): void {
  const { parent } = answer;
  const fault = (at: string): ElektraError => {
    const reason = parent.getMeta(`${at}/reason`);
    const file = occasion.source?.location;
    if (reason === undefined)
      return new ElektraError(ErrorCode.PluginMisbehavior, `${subject} failed, and gave no reason`, { module, file });
    const number = parent.getMeta(`${at}/number`) ?? ErrorCode.Semantic;
    const code = Object.values(ErrorCode).find((known) => known === number) ?? ErrorCode.PluginMisbehavior;
    const name = keyNamed(parent.getMeta(`${at}/key`));
    const origin = name && occasion.keys?.lookup(name)?.origin;
    const details = { module, key: name?.toString(), file, ...origin };
    return new ElektraError(code, withoutSecrets(reason, occasion, answer), details);
  };
  for (const [entry] of parent.metaEntries()) {
    const warning = /^(warnings\/#_*\d+)\/reason$/.exec(entry)?.[1];
    if (warning !== undefined) occasion.warn(fault(warning));
  }
  if (answer.isError || parent.getMeta("error/reason") !== undefined) throw fault("error");
}

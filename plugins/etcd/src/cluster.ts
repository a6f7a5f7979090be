import { setTimeout as sleep } from "node:timers/promises";
import { type ElektraError, ErrorCode } from "@elektra/core";
import type { StoreFailures } from "@elektra/core/backend";
import type { Definition } from "./definition.js";
import { Member, Refusal } from "./member.js";

const PAUSE_MS = 100;

const ADVICE: readonly [complaint: RegExp, advice: string][] = [
  [/authentication failed/, "Check the user, and the password in ETCDCTL_PASSWORD, password/env or password/file"],
  [/user name is empty/, "Mount it with a user, as in etcd://USER@HOST/PREFIX"],
  [/permission denied/, "Grant the user a role that covers the prefix"],
  [/space exceeded/, "Compact and defragment it, and disarm its alarm"],
  [/too many operations|too large/, "Its --max-txn-ops and --max-request-bytes must not be below their defaults"],
];

/** What the caller of a commit learns beside its answer. */
export interface Doubt {
  /** An attempt went unanswered, and may have taken effect. */
  isRaised: boolean;
}

/** Sends each request to the members in turn until one answers, so every request must be safe to repeat. */
export class Cluster {
  readonly timeout: number;
  readonly #definition: Definition;
  readonly #failures: StoreFailures;
  readonly #members: readonly Member[];
  /** The last one that answered. */
  #preferred = 0;

  constructor(definition: Definition, failures: StoreFailures) {
    this.timeout = definition.timeout;
    this.#definition = definition;
    this.#failures = failures;
    this.#members = definition.endpoints.map((endpoint) => new Member(endpoint, definition));
  }

  async call(path: string, body: object, doubt?: Doubt): Promise<unknown> {
    const start = Date.now();
    for (let round = 1; ; round++) {
      const refusals = new Map<Member, Refusal>();
      for (const member of [...this.#members.slice(this.#preferred), ...this.#members.slice(0, this.#preferred)]) {
        try {
          const answer = await this.#callAsUser(member, path, body);
          this.#preferred = this.#members.indexOf(member);
          return answer;
        } catch (error) {
          if (!(error instanceof Refusal)) throw error;
          if (error.kind === "final" || error.kind === "token") throw this.#refused(error);
          if (doubt && error.kind !== "unreached") doubt.isRaised = true;
          refusals.set(member, error);
        }
      }
      // An election is waited for, and so is a member that can tell what became of a commit. One that is down is not.
      const kinds = Array.from(refusals.values(), ({ kind }) => kind);
      const isWorthWaiting = doubt?.isRaised || kinds.includes("busy") || (kinds.includes("lost") && round < 3);
      const patience = (doubt?.isRaised ? 3 : 1) * this.timeout;
      if (!isWorthWaiting || Date.now() - start >= patience) throw this.#unavailable(refusals);
      await sleep(PAUSE_MS);
    }
  }

  /** At the member that answered last. If that fails, the next call finds a better one, and logs in again. */
  async stream(path: string, body: object, signal: AbortSignal, onMessage: (message: unknown) => void): Promise<void> {
    await this.#members[this.#preferred]?.stream(path, body, signal, onMessage);
  }

  close(): void {
    for (const member of this.#members) member.close();
  }

  async #callAsUser(member: Member, path: string, body: object): Promise<unknown> {
    if (this.#definition.user === undefined) return member.call(path, body);
    if (member.token === undefined) await this.#logIn(member);
    try {
      return await member.call(path, body);
    } catch (error) {
      const isStale = error instanceof Refusal && (error.kind === "token" || error.message.includes("name is empty"));
      if (!isStale) throw error;
      await this.#logIn(member);
      return member.call(path, body);
    }
  }

  async #logIn(member: Member): Promise<void> {
    const { user: name } = this.#definition;
    const password = this.#definition.password();
    if (password === undefined) {
      const advice = "Set ETCDCTL_PASSWORD, or mount with password/env or password/file";
      throw this.#failures.of(ErrorCode.Resource, `The etcd user ${name ?? ""} needs a password. ${advice}`);
    }
    // etcd refuses even a login if it carries an expired token.
    member.token = undefined;
    try {
      member.token = ((await member.call("auth/authenticate", { name, password })) as { token: string }).token;
    } catch (error) {
      if (!(error as Error).message.includes("authentication is not enabled")) throw error;
      member.token = "";
    }
  }

  #refused({ message }: Refusal): ElektraError {
    const advice = ADVICE.filter(([pattern]) => pattern.test(message)).map(([, text]) => text);
    const reason = [`etcd says: ${message.replace("etcdserver: ", "")}`, ...advice].join(". ");
    return this.#failures.of(ErrorCode.Resource, reason);
  }

  #unavailable(refusals: ReadonlyMap<Member, Refusal>): ElektraError {
    const causes = Array.from(refusals, ([{ address }, { message }]) => `${address} (${message})`).join(", ");
    const advice = /certificate|TLS|version number/.test(causes)
      ? "Check etcds:// against etcd://, and tls/ca, tls/cert and tls/key"
      : "Check that most of its members are running, and the address, which starts with etcds:// for TLS";
    return this.#failures.of(ErrorCode.Resource, `etcd cannot be reached: ${causes}. ${advice}`);
  }
}

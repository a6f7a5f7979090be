import type { IncomingHttpHeaders } from "node:http";
import { ElektraError, ErrorCode } from "@elektra/core";
import type { Addresses } from "./addresses.js";
import { call, describeStatus } from "./call.js";
import { NoAnswer } from "./exchange.js";
import type { Settings } from "./settings.js";

/** A file on a server. */
export type Remote = Settings & Addresses;

/** The file's content at one time, and how the server knows that version. */
export interface Revision {
  /** Undefined if the server has no such file. */
  readonly content: Uint8Array | undefined;
  /** Where the redirects ended. Validators mean nothing at another URL. */
  readonly url?: string;
  readonly contentType?: string;
  readonly etag?: string;
  readonly lastModified?: string;
  /** Whether any later change is sure to have a later time. */
  readonly hasSettled?: boolean;
}

export function remoteError({ download }: Remote, reason: string, cause?: unknown): ElektraError {
  return new ElektraError(ErrorCode.Resource, reason, { module: "curlget", file: download.href, cause });
}

export function sameContent(a: Uint8Array | undefined, b: Uint8Array | undefined): boolean {
  return a && b ? Buffer.compare(a, b) === 0 : a === b;
}

function validatorsOf({ etag, "last-modified": lastModified, date }: IncomingHttpHeaders): Partial<Revision> {
  // These times count whole seconds, so a second change within the same one would go unseen.
  return { etag, lastModified, hasSettled: Date.parse(date ?? "") > Date.parse(lastModified ?? "") };
}

function conditionsFor(url: URL, known: Revision | undefined): Record<string, string> {
  if (known?.url !== url.href) return {};
  if (known.etag !== undefined) return { "if-none-match": known.etag };
  return known.hasSettled && known.lastModified !== undefined ? { "if-modified-since": known.lastModified } : {};
}

/** The file's revision, which is `known` itself if the server says that it is still good. */
export async function download(remote: Remote, known?: Revision): Promise<Revision> {
  const headers = (url: URL): Record<string, string> => conditionsFor(url, known);
  const answer = await call({ method: "GET", url: remote.download, headers }, remote).catch((error: unknown) => {
    if (!(error instanceof NoAnswer)) throw error;
    throw remoteError(remote, `Could not download the file: ${error.message}`, error.cause);
  });
  const { status, body, url } = answer;
  if (body)
    return {
      content: body,
      url: url.href,
      contentType: answer.headers["content-type"],
      ...validatorsOf(answer.headers),
    };
  if (status === 404 || status === 410) return { content: undefined };
  if (status === 304 && known && Object.keys(headers(url)).length > 0) return known;
  throw remoteError(remote, `Could not download the file: ${describeStatus(status)}`);
}

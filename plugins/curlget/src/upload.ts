import { ConflictError } from "@elektra/core";
import { call, type Call, describeStatus } from "./call.js";
import { download, type Remote, remoteError, type Revision, sameContent } from "./download.js";
import { NoAnswer } from "./exchange.js";

/** `refused` proves that the request had no effect. After `doubtful` it may have had one, or may yet have. */
type Outcome = { kind: "stored" } | { kind: "outdated" } | { kind: "refused" | "doubtful"; reason: string };

export function movedOn({ download }: Remote): ConflictError {
  const reason = "The file changed on the server after these keys were read. Get them again and repeat the change";
  return new ConflictError(reason, { module: "curlget", file: download.href });
}

/** A weak ETag never satisfies If-Match. */
function strongTag({ etag }: Revision): string | undefined {
  return etag?.startsWith("W/") ? undefined : etag;
}

/** Whether the server can tell by itself that the file is no longer this revision. */
export function isGuarded(remote: Remote, base: Revision): boolean {
  return remote.postField === undefined && (!base.content || strongTag(base) !== undefined);
}

function preconditionsOf(base: Revision): Record<string, string> {
  const tag = strongTag(base);
  if (!base.content) return { "if-none-match": "*" };
  if (tag !== undefined) return { "if-match": tag };
  return base.lastModified === undefined ? {} : { "if-unmodified-since": base.lastModified };
}

/** A POST goes to a form's handler, so conditions would be about that and not about the file. */
async function formCall(remote: Remote, field: string, content: Uint8Array): Promise<Call> {
  const form = new FormData();
  const filename = remote.option("upload/filename") ?? remote.download.pathname.split("/").at(-1);
  form.set(field, new Blob([content]), filename);
  const encoded = new Response(form);
  const headers = { "content-type": encoded.headers.get("content-type") ?? "" };
  return {
    method: "POST",
    url: remote.upload,
    headers: () => headers,
    body: new Uint8Array(await encoded.arrayBuffer()),
  };
}

async function callFor(remote: Remote, base: Revision, content: Uint8Array | undefined): Promise<Call> {
  const conditions = preconditionsOf(base);
  const { postField, upload, download } = remote;
  if (!content)
    return { method: "DELETE", url: postField === undefined ? upload : download, headers: () => conditions };
  if (postField !== undefined) return formCall(remote, postField, content);
  // Object stores serve a file with the type that it was uploaded with.
  const headers = { ...conditions, "content-type": base.contentType ?? "application/octet-stream" };
  return { method: "PUT", url: upload, headers: () => headers, body: content };
}

async function attempt(remote: Remote, request: Call): Promise<Outcome> {
  try {
    const { status } = await call(request, remote);
    if ([200, 201, 204].includes(status)) return { kind: "stored" };
    if (status === 412) return { kind: "outdated" };
    // A gateway's 5xx, a 202 or a form's redirect tell nothing of what became of the file.
    const isRefusal = (status >= 400 && status < 500) || status === 501;
    return { kind: isRefusal ? "refused" : "doubtful", reason: describeStatus(status) };
  } catch (error) {
    if (!(error instanceof NoAnswer)) throw error;
    return { kind: error.mayHaveArrived ? "doubtful" : "refused", reason: error.message };
  }
}

/**
 * Finds out what became of an upload. It never ends in a conflict: the change would then be made again, and it may
 * have been stored before the other writer's.
 */
async function settleDoubt(
  remote: Remote,
  base: Revision,
  content: Uint8Array | undefined,
  request: Call,
  reason: string,
): Promise<void> {
  const look = (): Promise<Revision | undefined> => download(remote).catch(() => undefined);
  let now = await look();
  // The first request may still be on its way. Of two with the same precondition, only one can succeed.
  if (now && sameContent(now.content, base.content) && now.etag === base.etag && isGuarded(remote, base)) {
    if ((await attempt(remote, request)).kind === "stored") return;
    now = await look();
  }
  if (now && sameContent(now.content, content)) return;
  const finding = !now
    ? "The file could not be read back, so it is unknown whether the change is stored"
    : sameContent(now.content, base.content)
      ? "The server still has the old content, but may yet store the change"
      : "Someone else has written since, so it is unknown whether the change was stored before that";
  throw remoteError(remote, `The upload was not confirmed: ${reason}. ${finding}. Get the keys before you repeat it`);
}

/** Replaces the revision `base`, or deletes it if there is no content. */
export async function upload(remote: Remote, base: Revision, content: Uint8Array | undefined): Promise<void> {
  const request = await callFor(remote, base, content);
  const outcome = await attempt(remote, request);
  if (outcome.kind === "doubtful") return settleDoubt(remote, base, content, request, outcome.reason);
  if (outcome.kind === "refused") throw remoteError(remote, `Could not upload the file: ${outcome.reason}`);
  if (outcome.kind === "outdated") throw movedOn(remote);
}

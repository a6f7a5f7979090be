import { parseUrl, type Settings } from "./settings.js";

/** Where the file is read and written. */
export interface Addresses {
  readonly download: URL;
  readonly upload: URL;
}

/** The options win over the mounted path, which then only tells the format. */
export function addressesOf({ option, postField }: Settings, path: string): Addresses {
  const download = parseUrl(option("url/get") ?? option("url") ?? path, "Without the option url, the mounted path");
  const upload = new URL(option("url/put") ?? option("url") ?? download);
  const filename = option("upload/filename");
  if (filename !== undefined && postField === undefined && option("url/put") !== undefined)
    upload.pathname = `${upload.pathname.replace(/\/$/, "")}/${encodeURIComponent(filename)}`;
  return { download, upload };
}

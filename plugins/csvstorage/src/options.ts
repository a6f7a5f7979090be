import { ElektraError, ErrorCode, type KeySet } from "@elektra/core";

export interface Options {
  /** Undefined if the file is to tell. */
  readonly delimiter: string | undefined;
  readonly header: "record" | "skip" | "colname";
  /** How many cells every row must have. */
  readonly width: number | undefined;
  /** The columns' names, in place of a header's. */
  readonly names: readonly string[] | undefined;
  /** The columns that come first, before the others by name. Undefined if the file's order holds. */
  readonly order: readonly string[] | undefined;
  /** The column whose values name the rows. */
  readonly index: string | undefined;
  /** The only columns of an export. */
  readonly exported: ReadonlySet<string> | undefined;
}

function invalid(reason: string): never {
  throw new ElektraError(ErrorCode.Installation, `The option ${reason}`, { module: "csvstorage" });
}

export function parseOptions(config: KeySet): Options {
  const option = (name: string): string | undefined => config.lookup(`/${name}`)?.text;
  /** Each once, although several namespaces may have it. */
  const partsBelow = (name: string): string[] => [
    ...new Set(
      Array.from(config.below(`/${name}`)).flatMap((key) => (key.name.isBelow(`/${name}`) ? key.name.baseName : [])),
    ),
  ];

  const delimiter = option("delimiter")?.replace(/^\\t$/, "\t");
  if (delimiter !== undefined && !/^[^"\r\n]$/.test(delimiter)) {
    invalid("delimiter must be one character other than a quote, or \\t for a tab");
  }
  const header = option("header") ?? "record";
  if (header !== "record" && header !== "skip" && header !== "colname")
    invalid("header must be record, skip or colname");
  const columns = option("columns") || undefined;
  if (columns !== undefined && !/^[1-9]\d*$/.test(columns)) invalid("columns must be a number from 1");
  const width = columns === undefined ? undefined : Number(columns);

  const listed = partsBelow("columns/names")
    .sort()
    .map((part) => option(`columns/names/${part}`) ?? "");
  const list = listed.length > 0 ? listed : undefined;
  if (list && width !== undefined && list.length !== width) invalid(`columns/names must list ${width} names`);
  const isOrder = header === "colname" && width === undefined;

  // On a mount, the filter would take the other columns out of the file.
  const exported =
    option("export") !== undefined && option("lossy") !== undefined ? new Set(partsBelow("export")) : undefined;
  const index = option("columns/index");
  return {
    delimiter,
    header,
    width,
    names: isOrder ? undefined : list,
    order: isOrder ? list : undefined,
    index: index !== undefined && exported?.has(index) === false ? undefined : index,
    exported,
  };
}

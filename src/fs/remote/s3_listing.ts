// Listing a bucket with ListObjectsV2. A page that is cut short, empty or repeated is asked for again.
import { mapConcurrently } from "../../common/map_concurrently.ts";
import type { FileInfo } from "../file_system.ts";
import { tagVersion } from "./file_requests.ts";
import { TransientFailure } from "./request.ts";
import { isFolder, parseLocation, type S3Client } from "./s3_client.ts";
import { elements, rootElement, textOf } from "./xml.ts";

const CONCURRENT_LISTINGS = 16;

/** Beyond this many partitions that are all wanted, one listing of them all takes fewer requests than one of each. */
const MAX_PARTITIONS_LISTED_APART = 32;

/** Files, and the locations of subfolders with a final slash. */
interface Entries {
  readonly files: FileInfo[];
  readonly subfolders: string[];
}

/** Every file under a folder, whose location ends with a slash. */
export async function* listDeep(client: S3Client, folder: string, signal?: AbortSignal): AsyncGenerator<FileInfo> {
  for await (const { files } of pagesOf(client, folder, undefined, signal)) yield* files;
}

/** The files under a folder, one level at a time, leaving out the subfolders that `enter` refuses. */
export async function* listByLevel(
  client: S3Client,
  folder: string,
  enter: (subfolder: string) => boolean,
  signal?: AbortSignal,
): AsyncGenerator<FileInfo> {
  async function visit(parent: string): Promise<Entries> {
    const { files, subfolders } = await allOf(pagesOf(client, parent, "/", signal));
    const wanted = subfolders.filter((subfolder) => enter(subfolder.slice(0, -1)));
    const partitions = wanted.filter((subfolder) => subfolder.includes("=", parent.length));
    const isAllWanted = partitions.length === subfolders.length && partitions.length > MAX_PARTITIONS_LISTED_APART;
    return isAllWanted ? allOf(pagesOf(client, parent, undefined, signal)) : { files, subfolders: wanted };
  }

  for (let level = [folder]; level.length > 0;) {
    const found = await mapConcurrently(level, CONCURRENT_LISTINGS, visit);
    for (const { files } of found) yield* files;
    level = found.flatMap(({ subfolders }) => subfolders);
  }
}

async function allOf(pages: AsyncIterable<Entries>): Promise<Entries> {
  const all: Entries[] = [];
  for await (const page of pages) all.push(page);
  return {
    files: all.flatMap(({ files }) => files),
    subfolders: [...new Set(all.flatMap(({ subfolders }) => subfolders))],
  };
}

async function* pagesOf(
  client: S3Client,
  folder: string,
  delimiter: "/" | undefined,
  signal: AbortSignal | undefined,
): AsyncGenerator<Entries> {
  const { root, key: prefix } = parseLocation(folder);
  const seenPaths = new Set<string>();
  const seenTokens = new Set<string | undefined>();
  let token: string | undefined;
  do {
    const query = { "list-type": "2", prefix, delimiter, "continuation-token": token };
    const page = await client.call({ method: "GET", location: root, query, signal, subject: folder }, (xml) => {
      const page = parsePage(xml, root, prefix);
      const isRepeated = seenTokens.has(page.nextToken) || page.files.some(({ path }) => seenPaths.has(path));
      if (isRepeated) throw new TransientFailure("the server repeated a page of the listing");
      return page;
    });
    for (const { path } of page.files) seenPaths.add(path);
    seenTokens.add(token = page.nextToken);
    yield page;
  } while (token !== undefined);
}

function parsePage(xml: string, root: string, prefix: string): Entries & { readonly nextToken: string | undefined } {
  const invalid = (): Error => new TransientFailure("the server's listing of the folder is not valid");
  const result = rootElement(xml, "ListBucketResult");
  const files = elements(result, "Contents").flatMap((entry) => {
    const key = textOf(entry, "Key");
    const size = textOf(entry, "Size") ?? "";
    if (!key?.startsWith(prefix) || !/^\d{1,15}$/.test(size)) throw invalid();
    const version = tagVersion(textOf(entry, "ETag")) ?? `listed ${textOf(entry, "LastModified")}`;
    // The S3 console marks a folder in the first way, and Hadoop in the second.
    return isFolder(key) || key.endsWith("_$folder$") ? [] : [{ path: `${root}/${key}`, size: Number(size), version }];
  });
  const subfolders = elements(result, "CommonPrefixes").map((entry) => {
    const key = textOf(entry, "Prefix");
    if (!key?.startsWith(prefix) || key === prefix) throw invalid();
    return `${root}/${key}`;
  });
  const truncation = textOf(result, "IsTruncated");
  const nextToken = truncation === "false" ? undefined : textOf(result, "NextContinuationToken") || undefined;
  const isLast = truncation === "false" || (truncation === undefined && files.length > 0);
  if (!isLast && nextToken === undefined) throw invalid();
  return { files, subfolders, nextToken };
}

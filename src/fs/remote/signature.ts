// AWS Signature Version 4, for S3.
import type { S3Credentials } from "./options.ts";

/** Its URL is encoded by `uriEncode`, with the query sorted, and its header names are in lower case. */
export interface UnsignedRequest {
  readonly method: string;
  readonly url: URL;
  readonly headers: Readonly<Record<string, string>>;
  readonly body?: Uint8Array;
}

/** Escapes all but letters, digits and `-._~`, as signing demands. */
export function uriEncode(text: string): string {
  return encodeURIComponent(text).replace(/[!'()*]/g, (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`);
}

/** The headers that sign a request. Of its own headers, only those that no runtime alters may be given. */
export async function signingHeaders(
  { method, url, headers, body }: UnsignedRequest,
  { accessKeyId, secretAccessKey, sessionToken }: S3Credentials,
  region: string,
  now: Date = new Date(),
): Promise<Record<string, string>> {
  const time = now.toISOString().replace(/[-:]|\.\d+/g, "");
  const bodyHash = await sha256(body ?? new Uint8Array(0));
  const added = {
    "x-amz-content-sha256": bodyHash,
    "x-amz-date": time,
    ...sessionToken && { "x-amz-security-token": sessionToken },
  };
  const signed = Object.entries({ ...headers, ...added, host: url.host }).sort(([a], [b]) => a < b ? -1 : 1);
  const names = signed.map(([name]) => name).join(";");
  const lines = signed.map(([name, value]) => `${name}:${value.trim()}\n`).join("");
  const canonical = [method, url.pathname, url.search.slice(1), lines, names, bodyHash].join("\n");

  const scope = [time.slice(0, 8), region, "s3", "aws4_request"];
  let key = utf8(`AWS4${secretAccessKey}`);
  for (const part of scope) key = await hmac(key, part);
  const signature = await hmac(key, [ALGORITHM, time, scope.join("/"), await sha256(utf8(canonical))].join("\n"));
  const credential = [accessKeyId, ...scope].join("/");
  return {
    ...added,
    authorization: `${ALGORITHM} Credential=${credential}, SignedHeaders=${names}, Signature=${hex(signature)}`,
  };
}

const ALGORITHM = "AWS4-HMAC-SHA256";

async function sha256(bytes: Uint8Array): Promise<string> {
  return hex(new Uint8Array(await crypto.subtle.digest("SHA-256", bytes as Uint8Array<ArrayBuffer>)));
}

async function hmac(secret: Uint8Array<ArrayBuffer>, text: string): Promise<Uint8Array<ArrayBuffer>> {
  const key = await crypto.subtle.importKey("raw", secret, { name: "HMAC", hash: "SHA-256" }, false, ["sign"]);
  return new Uint8Array(await crypto.subtle.sign("HMAC", key, utf8(text)));
}

function utf8(text: string): Uint8Array<ArrayBuffer> {
  return new TextEncoder().encode(text);
}

function hex(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
}

// Signed requests to an S3-compatible server.
import { QuernError } from "../../common/errors.ts";
import { environmentVariable } from "../../runtime/host.ts";
import { checkOptions } from "./check_options.ts";
import type { S3Options } from "./options.ts";
import { exchange, refusal, type Reply, TransientFailure } from "./request.ts";
import { type Credentials, signingHeaders, uriEncode } from "./signature.ts";

/** A request about the object at an `s3://bucket/key` location, or about the bucket if there is no key. */
export interface S3Request {
  readonly method: string;
  readonly location: string;
  readonly query?: Readonly<Record<string, string | undefined>>;
  readonly headers?: Readonly<Record<string, string>>;
  readonly body?: Uint8Array;
  readonly signal?: AbortSignal;
}

const MAX_XML_BYTES = 2 ** 25;
const REGION = /^[\w-]+$/;

export class S3Client {
  readonly #options: S3Options;
  /** Where Amazon has said that buckets really are. */
  readonly #bucketRegions: Map<string, string> = new Map();

  constructor(options: S3Options) {
    this.#options = withEnvironment(options);
  }

  /** Complete, so that a worker need not look at the environment. */
  get options(): S3Options {
    return this.#options;
  }

  send<Result>(request: S3Request, handle: (reply: Reply) => Promise<Result> | Result): Promise<Result> {
    const context = { file: request.location, options: this.#options, signal: request.signal };
    return exchange(context, (signal) => this.#fetchInRegion(request, signal), handle);
  }

  /** A request that must succeed, and the text of its reply. */
  call(request: S3Request): Promise<{ headers: Headers; xml: string }> {
    return this.send(request, async (reply) => {
      if (reply.status < 200 || reply.status > 299) throw await s3Refusal(reply);
      const xml = new TextDecoder().decode(await reply.bytes(MAX_XML_BYTES));
      // A slow operation reports its failure after a status of 200 has gone out.
      if (xml.includes("<Error>")) throw new TransientFailure(`the server reported ${errorCode(xml)}`);
      return { headers: reply.headers, xml };
    });
  }

  async #fetchInRegion(request: S3Request, signal: AbortSignal): Promise<Response> {
    const { bucket } = parseLocation(request.location);
    const region = this.#bucketRegions.get(bucket) ?? this.#options.region!;
    const response = await this.#fetch(request, region, signal);
    const actual = response.headers.get("x-amz-bucket-region") ?? region;
    if (response.ok || actual === region || !REGION.test(actual)) return response;
    await response.body?.cancel();
    this.#bucketRegions.set(bucket, actual);
    return this.#fetch(request, actual, signal);
  }

  async #fetch(request: S3Request, region: string, signal: AbortSignal): Promise<Response> {
    const { method, body } = request;
    const url = this.#url(request, region);
    const signature = this.#options.anonymous
      ? {}
      : await signingHeaders({ method, url, headers: {}, body }, this.#options as Credentials, region);
    const headers = { ...request.headers, ...signature };
    return fetch(url, { method, headers, body: body as Uint8Array<ArrayBuffer>, redirect: "manual", signal });
  }

  #url({ location, query = {} }: S3Request, region: string): URL {
    const { bucket, key } = parseLocation(location);
    // Amazon's certificates do not cover bucket names with dots.
    const { endpoint, pathStyle = endpoint !== undefined || !/^[a-z\d-]+$/.test(bucket) } = this.#options;
    const url = new URL(endpoint ?? `https://s3.${region}.amazonaws.com${region.startsWith("cn-") ? ".cn" : ""}`);
    if (!pathStyle) url.hostname = `${bucket}.${url.hostname}`;
    const segments = [...pathStyle ? [bucket] : [], ...key === "" ? [] : key.split("/")];
    url.pathname = `${url.pathname.replace(/\/$/, "")}/${segments.map(uriEncode).join("/")}`;
    url.search = Object.keys(query).sort().filter((name) => query[name] !== undefined)
      .map((name) => `${name}=${uriEncode(query[name]!)}`).join("&");
    return url;
  }
}

/** The parts of `s3://bucket/key`. The key is taken as written, with no escapes. */
export function parseLocation(location: string): { root: string; bucket: string; key: string } {
  const [, root, bucket, key = ""] = /^(\w[\w+.-]*:\/\/([a-z\d][\w.-]*))(?:\/(.*))?$/is.exec(location) ?? [];
  if (root === undefined) throw new QuernError("io", "An S3 location must have the form s3://bucket/key");
  // A URL cannot carry these: they would lead to another key.
  if (/(^|\/)\.\.?(\/|$)/.test(key)) throw new QuernError("io", 'An S3 key cannot have "." or ".." as a part');
  return { root, bucket, key };
}

/** Only the code of an error is shown: the rest may quote the access key and the signed request. */
export async function s3Refusal(reply: Reply): Promise<QuernError> {
  const code = errorCode(new TextDecoder().decode(await reply.bytes(MAX_XML_BYTES)));
  const hint = "Check the credentials: the file system's options, or AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY.";
  return refusal(reply.status, code).with(reply.status === 403 ? { hint } : {});
}

function errorCode(xml: string): string {
  return /<Code>(\w{1,64})<\/Code>/.exec(xml)?.[1] ?? "";
}

function withEnvironment(given: S3Options): S3Options {
  checkOptions("S3", given, {
    region: "string",
    endpoint: "string",
    accessKeyId: "string",
    secretAccessKey: "string",
    sessionToken: "string",
    anonymous: "boolean",
    pathStyle: "boolean",
    partBytes: "number",
  });
  const variable = (...names: string[]): string | undefined => names.map(environmentVariable).find(Boolean);
  const keys = given.anonymous || (given.accessKeyId ?? given.secretAccessKey) !== undefined ? given : {
    accessKeyId: variable("AWS_ACCESS_KEY_ID"),
    secretAccessKey: variable("AWS_SECRET_ACCESS_KEY"),
    sessionToken: given.sessionToken ?? variable("AWS_SESSION_TOKEN"),
  };
  const region = given.region ?? variable("AWS_REGION", "AWS_DEFAULT_REGION") ?? "us-east-1";
  const endpoint = given.endpoint ?? variable("AWS_ENDPOINT_URL_S3", "AWS_ENDPOINT_URL", "AWS_ENDPOINT");
  if (!given.anonymous && !keys.accessKeyId !== !keys.secretAccessKey) {
    throw new QuernError("config", "S3 needs both an access key ID and a secret access key, or neither");
  }
  if (!REGION.test(region)) throw new QuernError("config", "The S3 region is not valid", { option: "region" });
  if (endpoint !== undefined && !(/^https?:\/\/[^@]*$/i.test(endpoint) && URL.canParse(endpoint))) {
    throw new QuernError("config", "The S3 endpoint must be an http:// or https:// URL", { option: "endpoint" });
  }
  return { ...given, ...keys, region, endpoint, anonymous: given.anonymous || !keys.accessKeyId };
}

// Signed requests to an S3-compatible server.
import { QuernError } from "../../common/errors.ts";
import { untilAborted } from "../../common/until_aborted.ts";
import { environmentVariable } from "../../runtime/host.ts";
import type { DirectAccess } from "../file_system.ts";
import { checkOptions } from "./check_options.ts";
import { CredentialsCache } from "./credentials.ts";
import type { FileRequests } from "./file_requests.ts";
import type { S3Credentials, S3Options } from "./options.ts";
import { exchange, fetchStored, refusal, type Reply, serverTime, TransientFailure } from "./request.ts";
import { signingHeaders, uriEncode } from "./signature.ts";
import { rootName } from "./xml.ts";

/** A request about the object at an `s3://bucket/key` location, or about the bucket if there is no key. */
export interface S3Request {
  readonly method: string;
  readonly location: string;
  readonly query?: Readonly<Record<string, string | undefined>>;
  readonly headers?: Readonly<Record<string, string>>;
  readonly body?: Uint8Array;
  readonly signal?: AbortSignal;
  /** The location that errors name, if not `location`. */
  readonly subject?: string;
}

/** A reply, with the code of its error if it is one. */
export interface S3Reply extends Reply {
  readonly code?: string;
}

/** What a request was signed with. */
interface Signing {
  readonly credentials: S3Credentials | undefined;
  readonly time: number;
}

/** The codes that the AWS SDKs try again whatever the status: timeouts, then ways of asking a client to slow down. */
const TRANSIENT_CODES: ReadonlySet<string> = new Set([
  ...["InternalError", "RequestTimeout", "RequestTimeoutException", "PriorRequestNotComplete"],
  ...["BandwidthLimitExceeded", "LimitExceededException", "RequestLimitExceeded", "SlowDown"],
  ...["RequestThrottled", "RequestThrottledException", "ThrottledException", "Throttling", "ThrottlingException"],
  ...["EC2ThrottledException", "ProvisionedThroughputExceededException", "TooManyRequestsException"],
  "TransactionInProgressException",
]);

const EXPIRY_CODES: ReadonlySet<string> = new Set(["ExpiredToken", "ExpiredTokenException", "TokenRefreshRequired"]);

/** A refusal from a server whose clock differs by this much is put down to that, whatever its code. */
const MAX_CLOCK_SKEW_MS = 4 * 60_000;

const MAX_XML_BYTES = 2 ** 25;
const REGION = /^[\w-]+$/;

export class S3Client {
  readonly #options: S3Options;
  /** Where Amazon has said that buckets really are. */
  readonly #bucketRegions: Map<string, string> = new Map();
  readonly #renewable: CredentialsCache | undefined;
  /** How far the server's clock is ahead of ours, once a refusal has shown that. */
  #clockOffsetMs: number = 0;

  constructor(options: S3Options) {
    this.#options = withEnvironment(options);
    this.#renewable = options.credentials && new CredentialsCache(options.credentials);
  }

  /** Complete, so that a worker need not look at the environment. */
  get options(): S3Options {
    return this.#options;
  }

  directAccess(): DirectAccess {
    return {
      protocol: "s3",
      url: ({ path: location, contents }) =>
        contents ? undefined : this.#url({ method: "GET", location }, this.#regionOf(location)).href,
      credentials: this.#options.anonymous ? undefined : async () => (await this.#credentials())!,
    };
  }

  /** Gives `handle` the first reply that trying again would not change. */
  send<Result>(request: S3Request, handle: (reply: S3Reply) => Promise<Result> | Result): Promise<Result> {
    const context = { file: request.subject ?? request.location, options: this.#options, signal: request.signal };
    let signing: Signing;
    const send = async (signal: AbortSignal): Promise<Response> => {
      const credentials = await untilAborted(this.#credentials(), signal);
      signing = { credentials, time: Date.now() + this.#clockOffsetMs };
      return this.#fetchInRegion(request, signing, signal);
    };
    return exchange(context, send, async (reply) => {
      if (isSuccess(reply)) return handle(reply);
      const code = errorCode(await textIn(reply));
      if (this.#adaptTo(reply, code, signing) || TRANSIENT_CODES.has(code)) {
        throw new TransientFailure(`the server answered ${reply.status} ${code}`.trim());
      }
      return handle({ ...reply, code });
    });
  }

  /** A request that must succeed. `parse` throws a `TransientFailure` if the reply does not prove that it has. */
  call<Result>(request: S3Request, parse: (xml: string, headers: Headers) => Result): Promise<Result> {
    return this.send(request, async (reply) => {
      if (!isSuccess(reply)) throw s3Refusal(reply);
      const xml = await textIn(reply);
      // A slow operation reports its failure after a status of 200 has gone out.
      if (rootName(xml) === "Error") throw new TransientFailure(`the server reported ${errorCode(xml)}`);
      return parse(xml, reply.headers);
    });
  }

  /** The requests that find and read an object. */
  requestsFor(location: string, signal: AbortSignal | undefined): FileRequests {
    return {
      signal,
      send: (method, headers, handle) => this.send({ method, location, headers, signal }, handle),
      refusal: s3Refusal,
    };
  }

  #credentials(): Promise<S3Credentials | undefined> {
    if (this.#options.anonymous) return Promise.resolve(undefined);
    return this.#renewable?.get() ?? Promise.resolve(this.#options as S3Credentials);
  }

  /** Corrects the clock or drops the credentials, if a refusal calls for it. Tells whether another try may then work. */
  #adaptTo({ status, headers }: Reply, code: string, { credentials, time }: Signing): boolean {
    if (credentials === undefined || (status !== 400 && status !== 401 && status !== 403)) return false;
    if (this.#renewable && EXPIRY_CODES.has(code)) {
      this.#renewable.expire(credentials);
      return true;
    }
    const actual = serverTime(headers) ?? time;
    if (Math.abs(actual - time) < MAX_CLOCK_SKEW_MS && code !== "RequestTimeTooSkewed") return false;
    this.#clockOffsetMs = actual - Date.now();
    return true;
  }

  #regionOf(location: string): string {
    return this.#bucketRegions.get(parseLocation(location).bucket) ?? this.#options.region!;
  }

  async #fetchInRegion(request: S3Request, signing: Signing, signal: AbortSignal): Promise<Response> {
    const { bucket } = parseLocation(request.location);
    const region = this.#regionOf(request.location);
    const response = await this.#fetch(request, region, signing, signal);
    const actual = response.headers.get("x-amz-bucket-region") ?? region;
    if (response.ok || actual === region || !REGION.test(actual)) return response;
    await response.body?.cancel();
    this.#bucketRegions.set(bucket, actual);
    return this.#fetch(request, actual, signing, signal);
  }

  async #fetch(
    request: S3Request,
    region: string,
    { credentials, time }: Signing,
    signal: AbortSignal,
  ): Promise<Response> {
    const { method, body } = request;
    const url = this.#url(request, region);
    const signature = credentials &&
      await signingHeaders({ method, url, headers: {}, body }, credentials, region, new Date(time));
    const headers = { ...request.headers, ...signature };
    return fetchStored(url, { method, headers, body: body as Uint8Array<ArrayBuffer>, redirect: "manual", signal });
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

/** Whether a key names the bucket or a folder in it. */
export function isFolder(key: string): boolean {
  return key === "" || key.endsWith("/");
}

export function isSuccess({ status }: Reply): boolean {
  return status >= 200 && status <= 299;
}

/** Only the code of an error is shown: the rest may quote the access key and the signed request. */
export function s3Refusal(reply: S3Reply): QuernError {
  const hint = "Check the credentials: the file system's options, or AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY.";
  return refusal(reply.status, reply.code).with(reply.status === 403 ? { hint } : {});
}

async function textIn(reply: Reply): Promise<string> {
  return new TextDecoder().decode(await reply.bytes(MAX_XML_BYTES));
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
    credentials: "function",
    anonymous: "boolean",
    pathStyle: "boolean",
    partBytes: "number",
  });
  const variable = (...names: string[]): string | undefined => names.map(environmentVariable).find(Boolean);
  const hasKeys = (given.accessKeyId ?? given.secretAccessKey) !== undefined;
  if (given.credentials && (hasKeys || given.sessionToken !== undefined)) {
    throw new QuernError("config", "S3 takes either keys or a credentials function, not both", {
      option: "credentials",
    });
  }
  const keys = given.anonymous || given.credentials || hasKeys ? given : {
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
  return {
    ...given,
    ...keys,
    region,
    endpoint,
    anonymous: given.anonymous || !(keys.accessKeyId || given.credentials),
  };
}

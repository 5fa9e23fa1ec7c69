import { QuernError } from "../../common/errors.ts";
import { hasLocalFiles } from "../../runtime/host.ts";
import type { DirectAccess, FileInfo, FileSystem, FileSystemRecipe, ReadableFile } from "../file_system.ts";
import type { Redirecting } from "../guard.ts";
import { checkOptions } from "./check_options.ts";
import type { FileRequests } from "./file_requests.ts";
import { openRemote } from "./open_remote.ts";
import type { HttpOptions } from "./options.ts";
import { exchange, fetchStored, refusal } from "./request.ts";
import { statRemote } from "./stat_remote.ts";

const MAX_REDIRECTS = 10;
const REDIRECT_STATUSES = [301, 302, 303, 307, 308];

type RedirectCheck = (url: string) => Promise<void>;

const PLAIN_URLS: DirectAccess = {
  protocol: "http",
  url({ path, contents }: FileInfo): string | undefined {
    const { href, origin, pathname } = new URL(path);
    return href === origin + pathname && !contents ? href : undefined;
  },
};

/** Files on web servers. It has no folders, and is read-only. */
export class HttpFileSystem implements FileSystem, Redirecting {
  readonly isRemote: boolean = true;
  readonly #options: HttpOptions;
  readonly #checkRedirect: RedirectCheck | undefined;

  constructor(options: HttpOptions = {}, checkRedirect?: RedirectCheck) {
    checkOptions("HTTP", options, { headers: "object" });
    this.#options = { ...options, headers: checkedHeaders(options.headers) };
    this.#checkRedirect = checkRedirect;
  }

  get recipe(): FileSystemRecipe {
    return { kind: "http", options: this.#options };
  }

  /** Headers may be secrets, and another program would not check where a redirect leads. */
  get directAccess(): DirectAccess | undefined {
    return this.#checkRedirect || Object.keys(this.#options.headers!).length > 0 ? undefined : PLAIN_URLS;
  }

  withRedirectCheck(check: RedirectCheck): FileSystem {
    return new HttpFileSystem(this.#options, check);
  }

  stat(path: string, signal?: AbortSignal): Promise<FileInfo | undefined> {
    return statRemote(path, this.#requests(path, signal));
  }

  open(file: FileInfo, signal?: AbortSignal): Promise<ReadableFile> {
    return Promise.resolve(openRemote(file, this.#requests(file.path, signal)));
  }

  #requests(file: string, signal: AbortSignal | undefined): FileRequests {
    const context = { file, options: this.#options, signal };
    return {
      signal,
      send: (method, headers, handle) =>
        exchange(context, (signal) => this.#follow(file, method, headers, signal), handle),
      refusal: ({ status }) => refusal(status),
    };
  }

  /** Follows redirects one at a time, so that each is checked and credentials stay with their origin. */
  async #follow(location: string, method: string, headers: object, signal: AbortSignal): Promise<Response> {
    let url = webUrl(location);
    const { origin } = url;
    const credentials = { ...basicAuthorization(url), ...this.#options.headers };
    // A browser does not show where a redirect leads.
    const redirect = this.#checkRedirect || hasLocalFiles() ? "manual" : "follow";
    for (let count = 0; count <= MAX_REDIRECTS; count++) {
      url.username = url.password = "";
      const sent = { ...url.origin === origin && credentials, ...headers };
      const response = await fetchStored(url, { method, headers: sent, redirect, signal });
      if (response.type === "opaqueredirect") {
        throw new QuernError("permission", "In a browser, a policy allows no redirects");
      }
      const next = response.headers.get("location");
      if (next === null || !REDIRECT_STATUSES.includes(response.status)) return response;
      await response.body?.cancel();
      url = webUrl(next, url);
      await this.#checkRedirect?.(url.href);
    }
    throw new QuernError("io", `The server redirected more than ${MAX_REDIRECTS} times`);
  }
}

function webUrl(text: string, base?: URL): URL {
  const url = URL.canParse(text, base) ? new URL(text, base) : undefined;
  if (url?.protocol === "http:" || url?.protocol === "https:") return url;
  throw new QuernError(
    "io",
    base ? "The server redirected to something other than an HTTP URL" : "The URL is not valid",
  );
}

function basicAuthorization({ username, password }: URL): Record<string, string> {
  if (username === "" && password === "") return {};
  const bytes = `${username}:${password}`.replace(
    /%([\da-f]{2})/gi,
    (_, hex) => String.fromCharCode(parseInt(hex, 16)),
  );
  return { authorization: `Basic ${btoa(bytes)}` };
}

function checkedHeaders(headers: HttpOptions["headers"]): Record<string, string> {
  try {
    return Object.fromEntries(new Headers(headers));
  } catch {
    throw new QuernError("config", "An HTTP header has a name or a value that is not allowed", { option: "headers" });
  }
}

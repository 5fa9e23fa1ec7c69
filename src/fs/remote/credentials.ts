// Credentials that a user's function renews.
import { messageOf, QuernError } from "../../common/errors.ts";
import type { S3Credentials } from "./options.ts";

/** Credentials are renewed this long before they expire, as in the AWS SDKs, but not in the first half of their life. */
const RENEWAL_MARGIN_MS = 5 * 60_000;

/** Asks the function when there is need, and once for all the requests that wait. */
export class CredentialsCache {
  readonly #provide: () => Promise<S3Credentials>;
  #current: { readonly credentials: S3Credentials; readonly renewAt: number } | undefined;
  #renewal: Promise<S3Credentials> | undefined;

  constructor(provide: () => Promise<S3Credentials>) {
    this.#provide = provide;
  }

  get(): Promise<S3Credentials> {
    if (this.#current && Date.now() < this.#current.renewAt) return Promise.resolve(this.#current.credentials);
    return this.#renewal ??= this.#renew().finally(() => this.#renewal = undefined);
  }

  /** Forgets credentials that a server has refused as expired, unless they have been replaced already. */
  expire(credentials: S3Credentials): void {
    if (this.#current?.credentials === credentials) this.#current = undefined;
  }

  async #renew(): Promise<S3Credentials> {
    const option = "credentials";
    let given: Partial<S3Credentials> | undefined;
    try {
      given = await this.#provide.call(undefined);
    } catch (cause) {
      throw new QuernError("permission", `The S3 credentials function failed: ${messageOf(cause)}`, { option, cause });
    }
    const { accessKeyId, secretAccessKey, sessionToken, expiration } = given ?? {};
    if (!accessKeyId || typeof accessKeyId !== "string" || !secretAccessKey || typeof secretAccessKey !== "string") {
      const reason = "The S3 credentials function must give an accessKeyId and a secretAccessKey";
      throw new QuernError("config", reason, { option });
    }
    const expiresAt = expiration ? new Date(expiration).getTime() : Infinity;
    if (Number.isNaN(expiresAt)) {
      throw new QuernError("config", "The credentials' expiration is not a date", { option });
    }
    const credentials = { accessKeyId, secretAccessKey, sessionToken };
    this.#current = { credentials, renewAt: expiresAt - Math.min(RENEWAL_MARGIN_MS, (expiresAt - Date.now()) / 2) };
    return credentials;
  }
}

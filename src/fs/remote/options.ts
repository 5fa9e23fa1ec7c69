// How the remote file systems are set up. All but `credentials` is plain data, so that a worker can make the same one.

/** How requests are made. */
export interface RequestOptions {
  /** How often a request that may yet succeed is tried again. Default 4. */
  readonly maxRetries?: number;
  /** The wait before the first retry, which doubles each time. Default 100. */
  readonly retryDelayMs?: number;
  /** How long a server may stay silent before the try is given up. Default 60,000. */
  readonly timeoutMs?: number;
}

/** Options for reading over HTTP and HTTPS. */
export interface HttpOptions extends RequestOptions {
  /** Sent with every request, such as `authorization`; but not to another origin after a redirect. */
  readonly headers?: Readonly<Record<string, string>>;
}

/** Keys for S3, in the shape that the AWS SDK's credential providers give. */
export interface S3Credentials {
  /** The access key's ID. */
  readonly accessKeyId: string;
  /** The access key's secret. */
  readonly secretAccessKey: string;
  /** The token of temporary keys. */
  readonly sessionToken?: string;
  /** When temporary keys stop working. */
  readonly expiration?: Date;
}

/** Options for S3 and servers like it. With no credentials here or in the environment, requests are not signed. */
export interface S3Options extends RequestOptions {
  /** Default `AWS_REGION`, `AWS_DEFAULT_REGION`, or `us-east-1`. */
  readonly region?: string;
  /** The URL of a server other than Amazon's. Default `AWS_ENDPOINT_URL_S3`, `AWS_ENDPOINT_URL` or `AWS_ENDPOINT`. */
  readonly endpoint?: string;
  /** Default `AWS_ACCESS_KEY_ID`. */
  readonly accessKeyId?: string;
  /** Default `AWS_SECRET_ACCESS_KEY`. */
  readonly secretAccessKey?: string;
  /** Default `AWS_SESSION_TOKEN`, when the keys come from the environment too. */
  readonly sessionToken?: string;
  /** Gives the keys, in place of the three above. It is asked again when they are about to expire, or have. */
  readonly credentials?: () => Promise<S3Credentials>;
  /** Whether to leave requests unsigned even though there are credentials. */
  readonly anonymous?: boolean;
  /** Whether the bucket goes in the path instead of the host name. Default: true with an `endpoint`. */
  readonly pathStyle?: boolean;
  /** The size of the first parts of an upload. Default 8 MiB; Amazon takes no less than 5 MiB. */
  readonly partBytes?: number;
}

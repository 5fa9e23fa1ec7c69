// What no history of statements should save.

/** A key that names a credential, or a URL with a password or a signature. */
export const MAY_HOLD_SECRET = /secret|password|(?:session|access)[_.]?(?:token|key)|:\/\/[^/\s]*:[^/\s]*@|signature=/i;

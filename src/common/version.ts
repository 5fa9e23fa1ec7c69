/** The version of Quern, as in package.json. */
export const VERSION = "0.1.0";

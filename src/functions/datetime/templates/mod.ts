// PostgreSQL's templates, such as `YYYY-MM-DD` and `FM999,990.00`.
export { templateParser, templateTimeParser } from "./read_dates.ts";
export { templateFormatter } from "./write_dates.ts";
export { numberFormatter } from "./write_numbers.ts";
export { digitReader, digitWriter } from "./digit_patterns.ts";
export { dayKernel, strftimeWriter, strptimeReader } from "./strftime_patterns.ts";

/**
 * File formats, one folder each; `text/` is what CSV and JSON share. Each loads on first use.
 *
 * A `FileFormat` sums a file up as a `FileSummary`, cuts it into `Split`s that threads read apart, and writes through a
 * `BatchWriter`, for which any thread may encode `Segment`s.
 *
 * May import: common, deps, types, runtime, vector, compression, regex, fs.
 *
 * @module
 */

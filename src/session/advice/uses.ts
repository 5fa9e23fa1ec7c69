// Uses of functions and operators that only other databases allow, known by the reason that they are refused with.

export const USE_ADVICE: readonly (readonly [reason: RegExp, hint: string])[] = [
  [/^Cannot call avg\((Date|Timestamp)/, "Write to_timestamp(avg(epoch(x)))."],
  [/^Cannot call median\(Utf8/, "Write quantile_disc(x, 0.5)."],
  [/^Cannot call array_has_all\(Utf8/, "For JSON, write json_contains(json, wanted)."],
  [/^Cannot call substr\(Utf8\w*, Utf8/, "For a pattern, write regexp_extract(text, pattern)."],
  [/^Cannot call reverse\(List/, "For a list, write list_reverse."],
  [/^Cannot call random\(./, "Write floor(random() * (high - low + 1)) + low."],
  [/^Cannot call make_date\(Int\d+\)/, "Write DATE '1970-01-01' + days."],
  [/^Cannot call (generate_series|range)\((Date|Timestamp).*Utf8\w*\)/, "Write the step as INTERVAL '1 day'."],
  [/^Cannot call date_trunc\(.*, Utf8\w*\)$/, "For another zone, write date_trunc(part, x AT TIME ZONE 'zone')."],
  [/^The part that date_part gives must be a constant/, "For several parts, write {year: year(d), month: month(d)}."],
  [/ needs a list or a subquery, but got Utf8/, "Write a list as [1, 2], not as '{1,2}'."],
  [/^With OVER, \w+ takes its order/, "Put ORDER BY in OVER, with a frame that reaches UNBOUNDED FOLLOWING."],
  [/^ORDER BY must begin with the expressions of DISTINCT ON/, "Put those first, and sort again in an outer query."],
];

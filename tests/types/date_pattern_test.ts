import assert from "node:assert/strict";
import { test } from "node:test";
import { timestampType, timeType } from "../../src/types/data_type.ts";
import { ticksOf } from "../../src/types/moment.ts";
import { patternFormatter } from "../../src/types/strftime.ts";
import { patternParser } from "../../src/types/strptime.ts";
import { formatMoment, parseTimestamp } from "../../src/types/temporal_text.ts";

const KATHMANDU = timestampType("ms", "Asia/Kathmandu");

test("every specifier is written", () => {
  const value = parseTimestamp("2021-01-03 07:04:05.06", KATHMANDU);
  const expected = {
    "%Y %C %y %G %g %V %q %U %W %j": "2021 20 21 2020 20 53 1 01 00 003",
    "%m %b %h %B %d|%e|%-d|%0e %a %A %w %u": "01 Jan Jan January 03| 3|3|03 Sun Sunday 0 7",
    "%H|%k|%I|%l %p %P %M %S": "07| 7|07| 7 AM am 04 05",
    "%f %.f %.6f %3f": "060000000 .060 .060000 060",
    "%z %:z %::z %:::z %Z %s": "+0545 +05:45 +05:45:00 +05 +05:45 1609636745",
    "%D %F %v %R %T %r%%%t": "01/03/21 2021-01-03  3-Jan-2021 07:04 07:04:05 07:04:05 AM%\t",
    "%c, %+": "Sun Jan  3 07:04:05 2021, 2021-01-03T07:04:05.060+05:45",
  };
  for (const [pattern, text] of Object.entries(expected)) {
    assert.equal(patternFormatter(pattern, KATHMANDU)(value), text);
  }
});

test("what a pattern writes, it reads back", () => {
  const patterns = ["%+", "%G-W%V-%u %r%.3f %z", "%Y %U %a %T.%3f%:z", "%Y %W %w %X%.f%z", "%Y%j%H%M%S%3f%z", "%s%.f"];
  for (const pattern of patterns) {
    const [format, parse] = [patternFormatter(pattern, KATHMANDU), patternParser(pattern)];
    for (let i = 0; i < 400; i++) {
      const millis = 600e9 + i * 2_654_435_761;
      assert.equal(ticksOf(parse(format(millis)), KATHMANDU), millis, `${format(millis)} by ${pattern}`);
    }
  }
});

test("reading takes any case, any white space and a zone's name", () => {
  const parse = patternParser("%d %B %y %I%p %Z");
  assert.equal(formatMoment(parse("7   jul 69 12am Asia/Tokyo")), "2069-07-06T15:00:00");
});

test("a text that contradicts itself or the calendar is refused", () => {
  const cases = [["%a %F", "Mon 2021-01-03"], ["%F", "2021-02-29"], ["%F", "2021-01-03 "], ["%F %I", "2021-01-03 07"]];
  for (const [pattern, text] of cases) assert.equal(patternParser(pattern)(text), undefined, text);
});

test("a pattern that asks for what a type lacks is an error", () => {
  assert.throws(() => patternFormatter("%Y", timeType("s")), /Cannot write %Y for a value of type Time32\(s\)/);
  assert.throws(() => patternFormatter("%z", timestampType("s")), /Cannot write %z/);
  assert.throws(() => patternFormatter("100%", timestampType("s")), /unknown specifier/);
});

import t from "tap";
import { parseTime } from "../../src/core/time.js";

t.test("RFC 3339 and a date alone are read", async (t) => {
  // The pair of RFC 8949, appendix A.
  t.equal(parseTime("2013-03-21T20:04:00Z"), 1363896240);
  t.equal(parseTime("2013-03-21t22:34:00.5+02:30"), 1363896240.5);
  t.equal(parseTime("2013-03-21 12:04:00-08:00"), 1363896240);
  t.equal(parseTime("1970-01-02"), 86400);
});

t.test("a time that is ambiguous or does not exist is refused", async (t) => {
  for (const time of ["2030-02-30", "2030-01-01T24:00:00Z", "2030-01-01T10:00:00", "01/02/2030", "2030"]) {
    t.equal(parseTime(time), undefined, time);
  }
});

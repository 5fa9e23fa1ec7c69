// A user's CommonJS script: it says whether `require` and `import` give one Quern, and what threads that has.
const { SessionContext } = require("quern");

import("quern").then(async (imported) => {
  const threads = await new SessionContext({ targetPartitions: 2 }).threads;
  console.log(JSON.stringify({ isSame: imported.SessionContext === SessionContext, threads }));
});

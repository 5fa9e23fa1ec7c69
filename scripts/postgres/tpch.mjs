// Checks the 22 queries on the cluster that `load_cluster.mjs` has loaded: tpch.mjs SCALE
import process from "node:process";
import { postgres } from "../../remote.ts";
import { checkTpch } from "../bench/remote_tpch.mjs";
import { pg } from "./support.mjs";

const pool = new pg.Pool();
const areRight = await checkTpch(postgres(pool), "public", Number(process.argv[2]));
await pool.end();
process.exitCode = areRight ? 0 : 1;

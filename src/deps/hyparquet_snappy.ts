export { snappyCompress } from "npm:hyparquet-writer@0.17.0/src/snappy.js";

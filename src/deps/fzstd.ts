export { Decompress, decompress } from "npm:fzstd@0.1.1";

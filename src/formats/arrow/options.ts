import { compressionOption } from "../compression_option.ts";
import { booleanOption, type OptionValues } from "../options.ts";
import { BODY_CODECS } from "./message.ts";

export const OPTIONS = {
  compression: compressionOption(["uncompressed", ...BODY_CODECS], { lz4: "lz4_frame" }),
  stream: booleanOption,
  viewTypes: booleanOption,
};

export type ArrowConfig = OptionValues<typeof OPTIONS>;

// The code pages of one byte a character that `TextDecoder` lacks or gets wrong.

export const WINDOWS_1252 = "windows-1252";

/** The characters from 0x80 on. Any that are left out are those of Latin-1. */
const UPPER_HALVES: ReadonlyMap<string, string> = new Map([
  // Node 20 takes it for Latin-1.
  [WINDOWS_1252, "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ"],
  // Those of MS-DOS, in which spreadsheets still offer to save.
  [
    "cp437",
    "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐" +
    "└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\xa0",
  ],
  [
    "cp850",
    "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐" +
    "└┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\xad±‗¾¶§÷¸°¨·¹³²■\xa0",
  ],
  [
    "cp852",
    "ÇüéâäůćçłëŐőîŹÄĆÉĹĺôöĽľŚśÖÜŤťŁ×čáíóúĄąŽžĘę¬źČş«»░▒▓│┤ÁÂĚŞ╣║╗╝Żż┐" +
    "└┴┬├─┼Ăă╚╔╩╦╠═╬¤đĐĎËďŇÍÎě┘┌█▄ŢŮ▀ÓßÔŃńňŠšŔÚŕŰýÝţ´\xad˝˛ˇ˘§÷¸°¨˙űŘř■\xa0",
  ],
]);

export function isOwnCodePage(encoding: string): boolean {
  return UPPER_HALVES.has(encoding);
}

export function decodeCodePage(encoding: string, bytes: Uint8Array = new Uint8Array(0)): string {
  const upper = UPPER_HALVES.get(encoding)!;
  const units = new Uint16Array(bytes);
  for (let i = 0; i < units.length; i++) {
    const at = units[i] - 0x80;
    if (at >= 0 && at < upper.length) units[i] = upper.charCodeAt(at);
  }
  return new TextDecoder("utf-16le").decode(units);
}

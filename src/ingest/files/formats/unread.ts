import { InputError } from '../../../model/errors.ts';
import type { FileStart, Format } from '../format.ts';

const UNPACK = 'Unpack it first';
const CONVERT = 'Save it as CSV, Parquet or netCDF';

/** How each kind of file starts, what it is, and what to do about it. */
const KINDS: readonly (readonly [string | RegExp, string, string])[] = [
  ['\xa5\x05\x18\x00', "a Nortek instrument's binary file", "Convert it to ASCII with Nortek's program"],
  ['\xa5\x0a', "a Nortek Signature's binary file", "Export it as MATLAB or netCDF with Nortek's program"],
  ['\x7f\x7f', "a Teledyne RDI profiler's binary file", 'Export its pressure as text'],
  [/^HOBO[^\n]*\0/, "a HOBO logger's binary file", 'Export it as CSV from HOBOware'],
  [/^"TOB[123]"/, "a Campbell logger's binary table", 'Convert it to TOA5 with CardConvert'],
  [/^\* ?Sea-Bird[\s\S]*\n[\dA-F]{12,}\r?\n/i, "a Sea-Bird instrument's .hex upload", 'Convert it with Seasoft'],
  [/^\[.*\]\s+-{20,}\s+Number of measurements/, "Nortek's .hdr file", 'Give the .wad, .dat or .sen file beside it'],
  ['\xd0\xcf\x11\xe0', 'an .xls workbook, or one with a password', 'Save it as .xlsx or CSV, with no password'],
  ['CDF\x05', 'netCDF in its 64-bit data format, CDF-5', 'Convert it with nccopy -k netCDF-4'],
  ['\x0e\x03\x13\x01', 'an HDF4 file', CONVERT],
  ['\x93NUMPY', 'a NumPy array', CONVERT],
  [/^\x80[^ -~]\x95/, 'a Python pickle', CONVERT],
  ['ARROW1', 'an Arrow or Feather file', CONVERT],
  [/^(RD[AXB]\d\n|X\n\0)/, "one of R's data files", CONVERT],
  ['TDSm', 'a LabVIEW TDMS file', CONVERT],
  [/^BZh\d1AY&SY/, 'packed with bzip2', UNPACK],
  ['\xfd7zXZ', 'packed with xz', UNPACK],
  ['\x28\xb5\x2f\xfd', 'packed with Zstandard', UNPACK],
  ['7z\xbc\xaf', 'a 7-Zip archive', UNPACK],
  ['Rar!\x1a', 'a RAR archive', UNPACK],
  [/^[\s\S]{257}ustar[\0 ]/, 'a tar archive', UNPACK],
  ['%PDF-', 'a PDF document', "Give the logger's own export"],
  [/^(\x89PNG|\xff\xd8\xff|GIF8[79]a)/, 'a picture', "Give the logger's own export"],
  [/^\s*<(!doctype html|html)/i, 'a web page', 'Give the data as CSV'],
];
/** Text has fewer control characters than this share, even when it is damaged. */
const MOST_CONTROLS = 0.05;
const SAMPLED_CHARACTERS = 1024;

function refusalOf({ bytes, text }: FileStart): string | undefined {
  const kind = KINDS.find(([mark]) => (typeof mark === 'string' ? bytes.startsWith(mark) : mark.test(bytes)));
  if (kind) return `it is ${kind[1]}. ${kind[2]}`;
  // A card that lost power can leave zeros further on, and those only spoil their own rows.
  const controls = text.slice(0, SAMPLED_CHARACTERS).match(/[^\P{Cc}\0\t\n\r]/gu)?.length ?? 0;
  const isBinary = /^[^\r\n]*\0/.test(text) || controls > MOST_CONTROLS * SAMPLED_CHARACTERS;
  return isBinary ? 'it is not a text file, nor in a format that is known. Export it as CSV' : undefined;
}

/** Files that are only named for what they are. */
export const unread: Format = {
  name: 'not read',
  recognises: (start) => refusalOf(start) !== undefined,
  open: (start) => Promise.reject(new InputError(refusalOf(start))),
};

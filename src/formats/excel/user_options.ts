/** Options for reading Excel workbooks. */
export interface ExcelOptions {
  /** The sheet's name, or its number counted from 1. By default, the first that is visible. */
  readonly sheet?: string | number;
  /** The cells to read, as `B3:F20`, `B:F`, or `B3` for all from there on. By default, all below any titles. */
  readonly range?: string;
  /** Whether the first row names the columns. By default this is detected. */
  readonly header?: boolean;
}

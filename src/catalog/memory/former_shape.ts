import { QuernError } from "../../common/errors.ts";
import type { ScanRequest, TableSource } from "../../plan/table_source.ts";
import type { Field } from "../../types/data_type.ts";

/**
 * An altered table under the fields that it had before, for the views and frames that were made then. `origins` has,
 * for each of the table's fields, the position of the former one whose values it holds.
 */
export function inFormerShape(
  table: TableSource,
  fields: readonly Field[],
  origins: readonly (number | null)[],
): TableSource {
  function positionOf(former: number): number {
    const position = origins.indexOf(former);
    if (position >= 0 && (fields[former].nullable || !table.fields[position].nullable)) return position;
    throw new QuernError("plan", `ALTER TABLE has dropped or changed the column "${fields[former]?.name}"`, {
      hint: "Make the view or the frame again.",
    });
  }
  return {
    fields,
    statistics: () => ({ rowCount: table.statistics().rowCount }),
    scan: async (request: ScanRequest) =>
      await table.scan({ ...request, projection: request.projection.map(positionOf) }),
  };
}

import { report } from "../../../report.mjs";

export async function GET(request) {
  return Response.json(await report(new URL(request.url).searchParams.get("folder")));
}

// Serves examples/playground on this computer: playground.mjs [PORT]
import process from "node:process";
import { installDependencies } from "./tools.mjs";

const DEFAULT_PORT = 8420;

installDependencies();
// It needs esbuild, which has only now been installed.
const { buildPlayground, ISOLATED, serveFiles } = await import(
  "../examples/playground/serve.mjs"
);
try {
  const { url } = await serveFiles(await buildPlayground(), {
    port: Number(process.argv[2] ?? DEFAULT_PORT),
    headers: ISOLATED,
  });
  console.log(`The playground is at ${url}\nPress Ctrl-C to stop.`);
} catch (error) {
  if (error.code !== "EADDRINUSE" && error.code !== "ERR_SOCKET_BAD_PORT") {
    throw error;
  }
  console.error(
    `Cannot listen on that port. Name another: npm run playground -- ${DEFAULT_PORT + 1}`,
  );
  process.exitCode = 1;
}

// usage: npm ci && node ancestors.mjs HOST:PORT NAME
// Stores a small family and prints the ancestors of one of its members.
import { fileURLToPath } from "node:url";
import grpc from "@grpc/grpc-js";
import loader from "@grpc/proto-loader";

const protos = fileURLToPath(new URL("../../../proto", import.meta.url));
const definition = loader.loadSync("tarski/v1/tarski.proto", { includeDirs: [protos], longs: String, arrays: true });
const { Tarski } = grpc.loadPackageDefinition(definition).tarski.v1;

const [address, name] = process.argv.slice(2);
const client = new Tarski(address, grpc.credentials.createInsecure(), { "grpc.enable_http_proxy": 0 });
const metadata = new grpc.Metadata();
if (process.env.TARSKI_TOKEN) metadata.set("authorization", `Bearer ${process.env.TARSKI_TOKEN}`);

/** Runs a script and returns its rows. */
async function run(script, parameters = {}) {
  const rows = [];
  for await (const { batch } of client.run({ script, parameters }, metadata)) {
    for (let row = 0; row < (batch?.rows ?? 0); row++) {
      rows.push(batch.columns.map((column) => column.values.values[row]));
    }
  }
  return rows;
}

try {
  await run("CREATE ('Cy')-[:parent]->('Bo'), ('Bo')-[:parent]->('Ann')");
  const rows = await run("MATCH ($name)-[:parent+]->(a) RETURN a ORDER BY a", { name: { text: name } });
  for (const [ancestor] of rows) console.log(ancestor.text);
} catch (error) {
  console.error(`error: ${error.details ?? error.message}`);
  process.exitCode = 1;
} finally {
  client.close();
}

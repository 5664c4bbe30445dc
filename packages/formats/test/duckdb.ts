import { DuckDBInstance } from "@duckdb/node-api";

// DuckDB is the independent writer and reader of Parquet. It must not fetch extensions.
const instance = await DuckDBInstance.create(":memory:", {
  threads: "1",
  autoinstall_known_extensions: "false",
});
const connection = await instance.connect();

/** The rows of a query's answer, with whatever JSON lacks as text. */
export async function sql(query: string): Promise<Record<string, unknown>[]> {
  return (await connection.runAndReadAll(query)).getRowObjectsJson();
}

/** The type of each column of a query or a file, by name. */
export async function typesOf(query: string): Promise<Record<string, string>> {
  const columns = await sql(`DESCRIBE ${query}`);
  return Object.fromEntries(columns.map((column) => [column.column_name, column.column_type]));
}

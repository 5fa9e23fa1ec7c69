export * from "apache-arrow/data";

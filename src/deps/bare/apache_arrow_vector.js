export * from "apache-arrow/vector";

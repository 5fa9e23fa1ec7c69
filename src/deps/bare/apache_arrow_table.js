export * from "apache-arrow/table";

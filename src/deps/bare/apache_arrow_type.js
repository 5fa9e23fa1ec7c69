export * from "apache-arrow/type";

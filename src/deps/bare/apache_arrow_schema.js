export * from "apache-arrow/schema";

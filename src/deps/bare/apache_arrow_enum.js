export * from "apache-arrow/enum";

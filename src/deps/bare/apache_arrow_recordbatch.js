export * from "apache-arrow/recordbatch";

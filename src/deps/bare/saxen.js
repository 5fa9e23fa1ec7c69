export * from "saxen";

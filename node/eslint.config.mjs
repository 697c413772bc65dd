import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import typescript from "typescript-eslint";

export default defineConfig(
  { ignores: ["**/dist/", "**/target/"] },
  js.configs.recommended,
  typescript.configs.strict,
  // tsc finds undefined names, and unlike this rule it knows the globals of Node.
  { rules: { "no-undef": "off", eqeqeq: "error" } },
);

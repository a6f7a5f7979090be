import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import tseslint from "typescript-eslint";
import { plugin } from "./tools/repo/dist/eslint-plugin.js";

export default defineConfig({ ignores: ["**/dist/"] }, js.configs.recommended, tseslint.configs.recommended, {
  files: ["*/*/src/**/*.ts"],
  extends: [tseslint.configs.strictTypeChecked],
  languageOptions: { parserOptions: { project: "tsconfig.eslint.json", tsconfigRootDir: import.meta.dirname } },
  plugins: { elektra: plugin },
  rules: {
    "elektra/import-levels": "error",
    "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
    "@typescript-eslint/restrict-template-expressions": ["error", { allowNumber: true }],
  },
});

// These packages have no types.
declare module "fast-redact";
declare module "object-scan";

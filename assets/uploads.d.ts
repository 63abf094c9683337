interface Mitooshi {
  // reading.js
  readingScreen(holder: HTMLElement, draft: Values, reply: any, on: Values): void;
  // uploads.js
  addFiles(files: Sent[], to?: string): unknown;
}

// `name` has the folder's path in it, if it came in one.
interface Sent {
  file: File;
  name: string;
}

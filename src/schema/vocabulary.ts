export type { SocketFields, Vocabulary } from "./context.js";
export { type Socket, sockets } from "./sockets.js";

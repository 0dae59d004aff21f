declare module "@tabler/icons/outline/*.svg" {
  const drawing: string;
  export default drawing;
}

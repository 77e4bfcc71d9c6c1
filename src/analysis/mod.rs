pub fn signature_of(
    _: &crate::compiler::Program,
    _: &crate::machine::Code,
    _: &crate::compiler::Definition,
) -> Option<String> {
    None
}

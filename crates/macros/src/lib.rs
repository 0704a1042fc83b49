//! The macro behind Dengue Lab's sentences.

mod sentence;

use proc_macro::TokenStream;

/// `format!` in the reader's language. `denguelab-words` describes it.
#[proc_macro]
pub fn say(input: TokenStream) -> TokenStream {
    sentence::expand(input.into())
        .unwrap_or_else(syn::Error::into_compile_error)
        .into()
}

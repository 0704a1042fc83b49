//! Turns a template and its arguments into a call of `denguelab_words::fill`.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::parse::Parser;
use syn::punctuated::Punctuated;
use syn::{Error, Expr, Ident, LitStr, Token};

pub fn expand(input: TokenStream) -> Result<TokenStream, Error> {
    let given: Vec<Expr> = Punctuated::<Expr, Token![,]>::parse_terminated
        .parse2(input.clone())?
        .into_iter()
        .collect();
    let (template, given) = given
        .split_first()
        .ok_or_else(|| Error::new_spanned(&input, "expected a template"))?;
    let template: LitStr = syn::parse2(template.to_token_stream())?;
    let mut names = Vec::new();
    let mut values = Vec::new();
    let mut unnamed = 0..;
    for piece in template.value().split('{').skip(1) {
        let (inside, _) = piece
            .split_once('}')
            .ok_or_else(|| Error::new(template.span(), "a brace is never closed"))?;
        let (name, style) = inside.split_once(':').unwrap_or((inside, ""));
        let name = if name.is_empty() {
            unnamed.next().unwrap_or(0usize).to_string()
        } else {
            name.to_owned()
        };
        if names.contains(&name) {
            continue;
        }
        let value = match name.parse::<usize>() {
            Ok(position) => given
                .get(position)
                .ok_or_else(|| Error::new(template.span(), "an argument is missing"))?
                .to_token_stream(),
            Err(_) => Ident::new(&name, template.span()).to_token_stream(),
        };
        let format = format!("{{:{style}}}");
        values.push(if style.is_empty() {
            value
        } else {
            quote!(::denguelab_words::decimal(format!(#format, #value)))
        });
        names.push(name);
    }
    if names
        .iter()
        .filter(|name| name.parse::<usize>().is_ok())
        .count()
        != given.len()
    {
        return Err(Error::new(template.span(), "an argument is never used"));
    }
    Ok(quote!(::denguelab_words::fill(#template, &[#(&(#values)),*])))
}

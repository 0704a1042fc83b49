//! Enums whose variants have a string id, for use in links and in messages to workers.

/// Declares an enum together with `ALL`, `id` and `from_id`, so that none of those can miss a
/// variant.
macro_rules! enum_with_ids {
    (
        $(#[$attribute:meta])*
        enum $name:ident { $($variant:ident = $id:literal,)+ }
    ) => {
        $(#[$attribute])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum $name {
            $($variant,)+
        }

        impl $name {
            /// In the order of declaration.
            pub(crate) const ALL: &[Self] = &[$(Self::$variant,)+];

            pub(crate) const fn id(self) -> &'static str {
                match self {
                    $(Self::$variant => $id,)+
                }
            }

            pub(crate) fn from_id(id: &str) -> Option<Self> {
                Self::ALL.iter().copied().find(|variant| variant.id() == id)
            }
        }
    };
}

pub(crate) use enum_with_ids;

//! The practicals that come with the site. Their texts are `web/practicals/ID.LANGUAGE.md`.

use denguelab_words::tr;

pub const FIRST_ID: &str = "first-outbreak";

#[derive(Clone, Copy)]
pub struct Shipped {
    pub id: &'static str,
    pub title: &'static str,
    pub about: &'static str,
}

/// In the order in which a course would use them.
pub fn shipped() -> [Shipped; 6] {
    [
        Shipped {
            id: FIRST_ID,
            title: tr!("Rates and a first outbreak"),
            about: tr!("Why an outbreak grows, and why it ends. You need only arithmetic."),
        },
        Shipped {
            id: "herd-immunity",
            title: tr!("R₀ and herd immunity"),
            about: tr!("How many people must be immune, and what the mosquito changes."),
        },
        Shipped {
            id: "control",
            title: tr!("Spraying or vaccine, and when?"),
            about: tr!("Which measures prevent cases, and which only delay them."),
        },
        Shipped {
            id: "seasons",
            title: tr!("Seasons and weather"),
            about: tr!("When dengue can spread, and what warmer weather does."),
        },
        Shipped {
            id: "fitting",
            title: tr!("Fitting a real outbreak"),
            about: tr!("Estimate R₀ from the cases of Taiwan in 2015, and judge the estimate."),
        },
        Shipped {
            id: "vaccine",
            title: tr!("Who should get a dengue vaccine?"),
            about: tr!(
                "How a vaccine can help one town and harm another, and what a test changes."
            ),
        },
    ]
}

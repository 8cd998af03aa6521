//! What tells one site made from this code from another: its name, wording and looks.

pub struct Theme {
    /// Names the site's colours in `style.css`.
    pub id: &'static str,
    pub name: &'static str,
    pub(crate) icon: &'static str,
    pub(crate) welcome: &'static str,
    pub(crate) lead: &'static str,
    pub(crate) prompt: &'static str,
    /// What a notice is called here. Its plural adds an "s".
    pub(crate) noun: &'static str,
}

pub const NOTICE_BOARD: Theme = Theme {
    id: "notice-board",
    name: "Notice board",
    icon: include_str!("web/icon.svg"),
    welcome: "Pin up a notice",
    lead: "Anyone can read this board. To post, you need an account, and you choose how to get \
           into it: with words or with pictures.",
    prompt: "What is new?",
    noun: "notice",
};

pub const HOMEWORK: Theme = Theme {
    id: "homework",
    name: "Homework page",
    icon: include_str!("web/homework.svg"),
    welcome: "Our class’s homework",
    lead: "See what is due, and leave a note for the class. Nothing here is private, so this site \
           allows easier ways to sign in too.",
    prompt: "What is due?",
    noun: "note",
};

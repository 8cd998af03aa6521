diesel::table! {
    accounts (id) {
        id -> Text,
        name -> Text,
        canonical_name -> Text,
        generation -> BigInt,
        disabled -> Bool,
    }
}

diesel::table! {
    enrolments (account_id, id) {
        account_id -> Text,
        id -> Text,
        scheme -> Text,
        hash -> Text,
    }
}

diesel::table! {
    counters (key) {
        key -> Text,
        value -> BigInt,
        expires_at -> BigInt,
    }
}

diesel::table! {
    sessions (id) {
        id -> BigInt,
        token_hash -> Binary,
        account_id -> Text,
        generation -> BigInt,
        expires_at -> BigInt,
    }
}

diesel::table! {
    notices (id) {
        id -> BigInt,
        account_id -> Text,
        text -> Text,
        posted_at -> BigInt,
    }
}

diesel::joinable!(sessions -> accounts (account_id));
diesel::joinable!(notices -> accounts (account_id));
diesel::allow_tables_to_appear_in_same_query!(accounts, sessions, notices);

diesel::table! {
    events (account_id) {
        account_id -> Text,
        message -> Text,
    }
}

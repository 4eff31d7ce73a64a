/// Each type passes the laws of so many traits.
macro_rules! pass {
    ($kit:expr; $($subject:ty => $count:literal),* $(,)?) => {$(
        assert_eq!(check_laws!($subject, $kit).unwrap().len(), $count, stringify!($subject));
    )*};
}

//! What generated models link: values, the event kernel and the system tasks.

//! The software model of alternant codes.

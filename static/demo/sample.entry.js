import htmx from "htmx.org";

// Its indicator rules are an inline style, which the content security policy refuses.
htmx.config.includeIndicatorStyles = false;

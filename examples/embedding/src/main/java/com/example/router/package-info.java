/** The smallest control plane that embeds pim-dr: one event loop and three adapters. */
@NullMarked
package com.example.router;

import org.jspecify.annotations.NullMarked;

/** The smallest control plane that embeds pim-dr: a router and two adapters. */
@NullMarked
package com.example.router;

import org.jspecify.annotations.NullMarked;
